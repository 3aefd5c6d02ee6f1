package dev.precept.mapping.roundtrip;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.mapping.ExtraLazy;
import dev.precept.testing.TestManager;
import jakarta.persistence.AttributeOverride;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKey;
import jakarta.persistence.MapKeyColumn;
import jakarta.persistence.MapKeyEnumerated;
import jakarta.persistence.MapKeyJoinColumn;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import jakarta.persistence.OrderColumn;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Month;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CollectionTest {
    @Embeddable
    record Size(int width, int height) {}

    @Embeddable
    static class Credit {
        String role;

        @ManyToOne
        Song song;

        Size photo;

        Credit(String role, Song song, Size photo) {
            this.role = role;
            this.song = song;
            this.photo = photo;
        }
    }

    @Entity
    static class Song implements Comparable<Song> {
        @Id
        String title;

        String code;

        @ManyToOne
        Album album;

        Song(String title) {
            this.title = title;
            this.code = title.toUpperCase(Locale.ROOT);
        }

        @Override
        public int compareTo(Song other) {
            return title.compareTo(other.title);
        }

        @Override
        public String toString() {
            return title;
        }
    }

    @Entity
    static class Album {
        @Id
        @GeneratedValue
        Long id;

        @ElementCollection
        Set<String> moods = new HashSet<>();

        @ElementCollection
        @OrderBy("desc")
        List<BigDecimal> prices = new ArrayList<>();

        @ElementCollection(fetch = FetchType.EAGER)
        @OrderColumn
        List<String> verses = new ArrayList<>();

        @ElementCollection
        @Enumerated(EnumType.STRING)
        @CollectionTable(name = "days", joinColumns = @JoinColumn(name = "album"))
        @Column(name = "weekday")
        SortedSet<DayOfWeek> days = new TreeSet<>();

        @ElementCollection
        @OrderBy("photo.width desc, role")
        List<Credit> credits = new ArrayList<>();

        @ElementCollection
        @MapKeyEnumerated(EnumType.STRING)
        @MapKeyColumn(name = "sold_in")
        SortedMap<Month, Integer> sales = new TreeMap<>();

        @ElementCollection
        @AttributeOverride(name = "key.width", column = @Column(name = "from_width"))
        @AttributeOverride(name = "key.height", column = @Column(name = "from_height"))
        Map<Size, Size> scalings = new HashMap<>();

        @ElementCollection
        Map<Song, String> lyrics = new HashMap<>();

        @OneToMany(mappedBy = "album")
        @OrderColumn(name = "track")
        List<Song> tracks = new ArrayList<>();

        @OneToMany(mappedBy = "album")
        @MapKey(name = "code")
        Map<String, Song> byCode = new HashMap<>();

        @OneToMany
        @OrderColumn
        List<Song> singles = new ArrayList<>();

        @OneToMany
        @JoinColumn(name = "side_of")
        @MapKeyColumn(name = "side")
        Map<Character, Song> sides = new HashMap<>();

        @ManyToMany
        @MapKey
        Map<String, Song> byTitle = new HashMap<>();

        @ManyToMany
        @MapKeyJoinColumn(name = "original")
        Map<Song, Song> covers = new HashMap<>();

        @ManyToMany
        SortedSet<Song> samples = new TreeSet<>();

        @ManyToMany
        @ExtraLazy
        @OrderBy
        List<Song> played = new ArrayList<>();
    }

    @RegisterExtension
    static final TestManager db = Trips.managerOf(CollectionTest.class);

    private final Trips trips = new Trips(db);
    private final Album album = new Album();
    private final Song a = new Song("a");
    private final Song b = new Song("b");
    private final Song c = new Song("c");

    private <C> void trip(
            Function<Album, C> collection, Consumer<C> fill, String stored, Consumer<C> change, String changed) {
        fill.accept(collection.apply(album));
        db.store(album, a, b, c);
        trips.read(album, loaded -> assertThat(collection.apply(loaded)).hasToString(stored));
        trips.change(album, loaded -> change.accept(collection.apply(loaded)));
        trips.read(album, loaded -> assertThat(collection.apply(loaded)).hasToString(changed));
        trips.removeAll(album, a, b, c);
    }

    @Test
    void aSetTellsValuesApartThatDifferInCase() {
        album.moods.addAll(List.of("calm", "Calm"));
        db.store(album);

        trips.change(album, stored -> stored.moods.remove("calm"));

        trips.read(album, stored -> assertThat(stored.moods).containsExactly("Calm"));
        trips.removeAll(album);
    }

    @Test
    void aBagOfValuesIsOrderedByThem() {
        trip(
                stored -> stored.prices,
                prices -> Stream.of("1.50", "3.00", "1.50").map(BigDecimal::new).forEach(prices::add),
                "[3.00, 1.50, 1.50]",
                prices -> prices.set(2, new BigDecimal("9.99")),
                "[9.99, 3.00, 1.50]");
    }

    @Test
    void aListOfValuesKeepsItsPositions() {
        trip(
                stored -> stored.verses,
                verses -> verses.addAll(List.of("z", "a", "z")),
                "[z, a, z]",
                verses -> verses.add(0, verses.remove(1)),
                "[a, z, z]");
    }

    @Test
    void aSortedSetOfEnumsHasATableOfItsOwnChoosing() {
        trip(
                stored -> stored.days,
                days -> days.addAll(List.of(DayOfWeek.FRIDAY, DayOfWeek.MONDAY)),
                "[MONDAY, FRIDAY]",
                days -> {
                    assertThat(db.rows("select weekday from days where album = " + album.id))
                            .containsExactlyInAnyOrder("FRIDAY", "MONDAY");
                    days.headSet(DayOfWeek.TUESDAY).clear();
                },
                "[FRIDAY]");
    }

    @Test
    void embeddablesInAListNestReferAndChangeInPlace() {
        album.credits.addAll(List.of(new Credit("bass", a, new Size(1, 1)), new Credit("drums", null, new Size(2, 1))));
        db.store(album, a);

        trips.change(album, stored -> stored.credits.get(1).photo = new Size(3, 4));

        trips.read(
                album,
                stored -> assertThat(stored.credits)
                        .extracting(credit -> credit.role + " " + credit.song + " " + credit.photo.height())
                        .containsExactly("bass a 4", "drums null 1"));
        trips.removeAll(a, album);
    }

    @Test
    void aSortedMapIsKeyedByAnEnum() {
        trip(
                stored -> stored.sales,
                sales -> sales.putAll(Map.of(Month.MAY, 5, Month.APRIL, 4)),
                "{APRIL=4, MAY=5}",
                sales -> {
                    sales.merge(Month.MAY, 1, Integer::sum);
                    sales.put(Month.JANUARY, sales.remove(Month.APRIL));
                },
                "{JANUARY=4, MAY=6}");
    }

    @Test
    void aMapHasEmbeddablesAsKeysAndValues() {
        trip(
                stored -> stored.scalings,
                map -> map.put(new Size(1, 2), new Size(3, 4)),
                "{Size[width=1, height=2]=Size[width=3, height=4]}",
                map -> map.put(new Size(1, 2), new Size(5, 6)),
                "{Size[width=1, height=2]=Size[width=5, height=6]}");
    }

    @Test
    void aMapOfValuesIsKeyedByEntities() {
        trip(
                stored -> stored.lyrics,
                lyrics -> lyrics.put(a, "la"),
                "{a=la}",
                lyrics -> lyrics.put(trips.managed(b), lyrics.remove(trips.managed(a))),
                "{b=la}");
    }

    @Test
    void anInverseListWritesItsPositions() {
        trip(
                stored -> stored.tracks,
                tracks -> {
                    tracks.addAll(List.of(c, a, b));
                    tracks.forEach(song -> song.album = album);
                },
                "[c, a, b]",
                tracks -> {
                    tracks.remove(0).album = null;
                    Collections.reverse(tracks);
                },
                "[b, a]");
    }

    @Test
    void aMapIsKeyedByAnAttributeOfItsEntities() {
        trip(stored -> stored.byCode, map -> a.album = album, "{A=a}", map -> map.get("A").code = "Z", "{Z=a}");
    }

    @Test
    void aOneToManyListInAJoinTableIsReordered() {
        trip(
                stored -> stored.singles,
                singles -> singles.addAll(List.of(b, c, a)),
                "[b, c, a]",
                Collections::reverse,
                "[a, c, b]");
    }

    @Test
    void aMapKeepsItsKeysInTheRowsOfItsEntities() {
        trip(
                stored -> stored.sides,
                sides -> sides.put('A', a),
                "{A=a}",
                sides -> sides.put('B', sides.remove('A')),
                "{B=a}");
    }

    @Test
    void aMapIsKeyedByTheIdsOfItsEntities() {
        trip(
                stored -> stored.byTitle,
                map -> map.put("a", a),
                "{a=a}",
                map -> {
                    map.clear();
                    map.put("b", trips.managed(b));
                },
                "{b=b}");
    }

    @Test
    void aMapLeadsFromEntitiesToEntities() {
        trip(
                stored -> stored.covers,
                covers -> covers.put(a, b),
                "{a=b}",
                covers -> covers.put(trips.managed(a), trips.managed(c)),
                "{a=c}");
    }

    @Test
    void aSortedSetOfEntitiesHasTheirNaturalOrder() {
        trip(
                stored -> stored.samples,
                samples -> samples.addAll(List.of(c, b)),
                "[b, c]",
                samples -> samples.add(trips.managed(a)),
                "[a, b, c]");
    }

    @Test
    void anExtraLazyListAnswersWithoutLoading() {
        trip(
                stored -> stored.played,
                played -> played.addAll(List.of(c, a)),
                "[a, c]",
                played -> {
                    assertThat(List.of(
                                    played.size(),
                                    played.contains(trips.managed(b)),
                                    played.subList(1, 2).toString(),
                                    db.em().isLoaded(played)))
                            .containsExactly(2, false, "[c]", false);
                    played.add(trips.managed(b));
                },
                "[a, b, c]");
    }
}
