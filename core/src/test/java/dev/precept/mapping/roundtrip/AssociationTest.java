package dev.precept.mapping.roundtrip;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.mapping.OnDelete;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.testing.TestManager;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderBy;
import jakarta.persistence.PrimaryKeyJoinColumn;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AssociationTest {
    interface Named {
        String name();
    }

    @MappedSuperclass
    abstract static class Base implements Named {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        String name;

        @Override
        public String name() {
            return name;
        }
    }

    @Entity
    static class Tag extends Base {
        @ManyToMany(mappedBy = "tags")
        Set<Post> posts = new HashSet<>();
    }

    @Entity
    static class Post extends Base {
        @ManyToOne(fetch = FetchType.LAZY)
        Post parent;

        @OneToMany(mappedBy = "parent", cascade = CascadeType.ALL, orphanRemoval = true)
        @OrderBy("name desc")
        List<Post> replies = new ArrayList<>();

        @ManyToMany(cascade = CascadeType.PERSIST)
        Set<Tag> tags = new HashSet<>();

        @ManyToMany
        List<Post> related = new ArrayList<>();

        @OneToOne(cascade = CascadeType.ALL, orphanRemoval = true)
        Cover cover;

        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        Set<Tag> ownTags = new HashSet<>();

        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinColumn(name = "post", nullable = false)
        List<Attachment> attachments = new ArrayList<>();

        @ManyToOne
        @JoinTable(name = "post_series")
        Series series;

        @ManyToOne(fetch = FetchType.LAZY)
        Named topic;
    }

    @Entity
    static class Cover extends Base {
        @OneToOne(mappedBy = "cover")
        Post post;
    }

    @Entity
    static class Attachment extends Base {
        @Column(name = "post", insertable = false, updatable = false)
        Long postId;
    }

    @Entity
    static class Series extends Base {
        @OneToMany(mappedBy = "series", fetch = FetchType.EAGER)
        Set<Post> posts = new HashSet<>();
    }

    @Entity
    static class Bookmark extends Base {
        @ManyToOne
        @OnDelete(OnDeleteAction.CASCADE)
        Post post;

        @ManyToOne
        @OnDelete(OnDeleteAction.SET_NULL)
        Tag tag;
    }

    @Entity
    static class Statistics {
        @Id
        Long id;

        @OneToOne(optional = false)
        @PrimaryKeyJoinColumn
        Post post;
    }

    record PortId(String country, String code) {}

    @Entity
    @IdClass(PortId.class)
    static class Port {
        @Id
        @Column(length = 2)
        String country = "NL";

        @Id
        @Column(length = 3)
        String code;

        @ManyToOne
        @JoinColumn(name = "hub_code", referencedColumnName = "code")
        @JoinColumn(name = "country", referencedColumnName = "country", insertable = false, updatable = false)
        Port hub;

        @OneToMany(mappedBy = "hub")
        Set<Port> spokes = new HashSet<>();

        @ManyToMany
        Set<Port> routes = new HashSet<>();

        @ManyToMany(mappedBy = "routes")
        Set<Port> origins = new HashSet<>();

        Port(String code) {
            this.code = code;
        }
    }

    @Entity
    static class Basket extends Base {
        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinColumn(name = "basket_id")
        List<Fruit> fruits = new ArrayList<>();
    }

    @Entity
    static class Fruit extends Base {
        @ManyToOne
        Basket basket;
    }

    @RegisterExtension
    static final TestManager db = Trips.managerOf(AssociationTest.class)
            .with(builder -> builder.targetEntity(Named.class.getName(), Tag.class.getName()));

    private final Trips trips = new Trips(db);

    private static <T extends Base> T named(T entity, String name) {
        entity.name = name;
        return entity;
    }

    private static Post reply(Post parent, String name) {
        Post reply = named(new Post(), name);
        reply.parent = parent;
        parent.replies.add(reply);
        return reply;
    }

    @Test
    void aTreeCascadesIsOrderedAndLosesItsOrphans() {
        Post root = named(new Post(), "root");
        reply(reply(root, "a"), "a1");
        reply(root, "b");
        db.store(root);

        trips.change(root, stored -> {
            assertThat(stored.replies).extracting(Base::name).containsExactly("b", "a");
            stored.replies.remove(1);
            reply(stored, "c");
        });

        assertThat(db.rows("select name from post order by name")).containsExactly("b", "c", "root");
        trips.read(root, stored -> assertThat(stored.replies).hasSize(2).allMatch(reply -> reply.parent == stored));
        trips.removeAll(root);
    }

    @Test
    void aManyToManyIsWrittenByItsOwnerAndReadFromBothSides() {
        Tag red = named(new Tag(), "red");
        Tag blue = named(new Tag(), "blue");
        Post post = named(new Post(), "post");
        post.tags.add(red);
        db.store(post, blue);

        trips.read(
                red, stored -> assertThat(stored.posts).extracting(Base::name).containsExactly("post"));
        trips.change(post, stored -> stored.tags = new HashSet<>(Set.of(trips.managed(blue))));

        trips.read(
                post, stored -> assertThat(stored.tags).extracting(Base::name).containsExactly("blue"));
        trips.read(red, stored -> assertThat(stored.posts).isEmpty());
        trips.removeAll(blue, post, red);
    }

    @Test
    void aBagToItsOwnClassKeepsRepeats() {
        Post post = named(new Post(), "post");
        Post other = named(new Post(), "other");
        post.related.addAll(List.of(other, other, post, other));
        db.store(post, other);

        trips.change(post, stored -> stored.related.remove(trips.managed(other)));

        trips.read(
                post,
                stored -> assertThat(stored.related)
                        .extracting(Base::name)
                        .containsExactlyInAnyOrder("other", "other", "post"));
        trips.removeAll(other, post);
    }

    @Test
    void aOneToOneIsReplacedAndReadFromItsInverseSide() {
        Post post = named(new Post(), "post");
        post.cover = named(new Cover(), "old");
        db.store(post);
        trips.read(post.cover, stored -> assertThat(stored.post.cover).isSameAs(stored));

        trips.change(post, stored -> stored.cover = named(new Cover(), "new"));

        assertThat(db.rows("select name from cover")).containsExactly("new");
        trips.removeAll(post);
    }

    @Test
    void oneWayChildrenInAJoinTableOrAJoinColumnMoveAndGo() {
        Post from = named(new Post(), "from");
        Post to = named(new Post(), "to");
        from.ownTags.addAll(List.of(named(new Tag(), "moves"), named(new Tag(), "goes")));
        from.attachments.addAll(List.of(named(new Attachment(), "moves"), named(new Attachment(), "goes")));
        db.store(from, to);

        trips.change(from, stored -> {
            stored.ownTags.stream().filter(tag -> tag.name.equals("moves")).forEach(trips.managed(to).ownTags::add);
            stored.attachments.stream()
                    .filter(file -> file.name.equals("moves"))
                    .forEach(trips.managed(to).attachments::add);
            stored.ownTags.clear();
            stored.attachments.clear();
        });

        trips.read(to, stored -> {
            assertThat(stored.ownTags).extracting(Base::name).containsExactly("moves");
            assertThat(stored.attachments)
                    .extracting(file -> file.name + file.postId)
                    .containsExactly("moves" + to.id);
        });
        trips.removeAll(from, to);
    }

    @Test
    void aManyToOneInAJoinTableHasARowOnlyWhileItIsSet() {
        Series series = named(new Series(), "series");
        Post post = db.store(named(new Post(), "post"), series);
        assertThat(db.count("post_series")).isZero();

        trips.change(post, stored -> stored.series = trips.managed(series));
        trips.read(
                series,
                stored -> assertThat(db.em().isLoaded(stored.posts) ? stored.posts : null)
                        .extracting(Base::name)
                        .containsExactly("post"));
        trips.change(post, stored -> stored.series = null);

        assertThat(db.count("post_series")).isZero();
        trips.change(post, stored -> stored.series = trips.managed(series));
        trips.removeAll(series, post);
    }

    @Test
    void anAssociationToAnInterfaceHoldsTheConfiguredEntity() {
        Post post = new Post();
        post.topic = named(new Tag(), "topic");
        db.store(post, post.topic);

        trips.read(
                post,
                stored -> assertThat(stored.topic)
                        .isInstanceOf(Tag.class)
                        .extracting(Named::name)
                        .isEqualTo("topic"));
        trips.removeAll(post.topic, post);
    }

    @Test
    void theDatabaseAppliesOnDeleteRules() {
        Bookmark bookmark = new Bookmark();
        bookmark.post = new Post();
        bookmark.tag = new Tag();
        db.store(bookmark, bookmark.post, bookmark.tag);

        trips.change(bookmark.tag, db.em()::remove);

        trips.read(bookmark, stored -> assertThat(stored.tag).isNull());
        trips.removeAll(bookmark.post);
    }

    @Test
    void aOneToOneJoinsByItsId() {
        Statistics statistics = new Statistics();
        statistics.id = db.store(named(new Post(), "post")).id;
        db.inTransaction(() -> {
            statistics.post = db.em().getReference(Post.class, statistics.id);
            db.em().persist(statistics);
        });

        trips.read(statistics, stored -> assertThat(stored.post.name()).isEqualTo("post"));
        db.inTransaction(() -> {
            db.em().remove(db.em().find(Post.class, statistics.id));
            db.em().remove(trips.managed(statistics));
        });
        trips.removeAll();
    }

    @Test
    void compositeKeysJoinInEveryDirectionAndMayShareAColumnWithTheId() {
        Port hub = new Port("RTM");
        Port spoke = new Port("AMS");
        spoke.hub = hub;
        spoke.routes.add(hub);
        db.store(spoke, hub);

        trips.read(hub, stored -> {
            assertThat(stored.hub).isNull();
            assertThat(stored.spokes).extracting(port -> port.code).containsExactly("AMS");
            assertThat(stored.origins).isEqualTo(stored.spokes);
        });
        trips.change(hub, stored -> stored.hub = trips.managed(spoke));

        assertThat(db.rows("select country, code, hub_code from port order by code"))
                .containsExactly("NL AMS RTM", "NL RTM AMS");
        trips.removeAll(hub, spoke);
    }

    @Test
    void aCollectionAndItsElementsMayBothWriteTheForeignKey() {
        Basket basket = new Basket();
        basket.fruits.addAll(List.of(named(new Fruit(), "told"), named(new Fruit(), "untold")));
        basket.fruits.get(0).basket = basket;
        db.store(basket);

        trips.read(basket, stored -> assertThat(stored.fruits).hasSize(2).allMatch(fruit -> fruit.basket == stored));
        trips.removeAll(basket);
    }
}
