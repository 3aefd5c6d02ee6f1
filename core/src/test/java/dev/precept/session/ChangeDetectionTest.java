package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.EntityManager;
import dev.precept.mapping.ChangeTracking;
import dev.precept.mapping.ChangeTrackingPolicy;
import dev.precept.mapping.ColumnType;
import dev.precept.mapping.NotifiesChanges;
import dev.precept.testing.TestManager;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** What counts as a change, and what does not. */
class ChangeDetectionTest {

    /** Has no equals. */
    static class Settings {
        public String theme = "light";
        public Map<String, List<Integer>> sizes = new HashMap<>();
    }

    /** Has no equals either. */
    static class Secret {
        String text;

        Secret(String text) {
            this.text = text;
        }
    }

    static class Salting implements AttributeConverter<Secret, String> {
        @Override
        public String convertToDatabaseColumn(Secret secret) {
            return secret == null ? null : UUID.randomUUID() + ":" + secret.text;
        }

        @Override
        public Secret convertToEntityAttribute(String stored) {
            return stored == null ? null : new Secret(stored.substring(stored.indexOf(':') + 1));
        }
    }

    @Embeddable
    static class Size {
        Integer width = 1;
    }

    @Entity
    static class Profile {
        @Id
        @GeneratedValue
        Long id;

        @Version
        int version;

        @ColumnType("json")
        Settings settings = new Settings();

        @Convert(converter = Salting.class)
        Secret secret = new Secret("a");

        int[] scores = {1, 2};
        byte[] photo = {1, 2};
        Date seen = new Date(0);

        @Column(precision = 10, scale = 2)
        BigDecimal price = new BigDecimal("10.20");

        double ratio = 0.1;
        Instant created = Instant.parse("2024-01-01T00:00:00.123456789Z");
        Size size = new Size();

        @ElementCollection
        List<Size> sizes = new ArrayList<>(List.of(new Size()));

        @ElementCollection
        @Convert(converter = Salting.class)
        List<Secret> hints = new ArrayList<>(List.of(new Secret("h")));
    }

    @Entity
    @ChangeTracking(ChangeTrackingPolicy.EXPLICIT)
    static class Draft {
        @Id
        @GeneratedValue
        Long id;

        String title = "old";

        @OneToMany(cascade = CascadeType.PERSIST)
        @JoinColumn(name = "parent_id")
        List<Draft> parts = new ArrayList<>();
    }

    @Entity
    @ChangeTracking(ChangeTrackingPolicy.NOTIFY)
    static class Gauge implements NotifiesChanges {
        @Id
        @GeneratedValue
        Long id;

        int reading;
        transient Runnable listener = () -> {};

        @Override
        public void setChangeListener(Runnable listener) {
            this.listener = listener;
        }

        void read(int value) {
            reading = value;
            listener.run();
        }
    }

    @RegisterExtension
    static final TestManager db = TestManager.of(Profile.class, Draft.class, Gauge.class);

    private final EntityManager em = db.em();

    private List<String> writesOf(Runnable work) {
        return db.statementsOf(() -> db.inTransaction(work)).stream()
                .filter(sql -> !sql.startsWith("select"))
                .toList();
    }

    private static Arguments inside(
            String name, Consumer<Profile> change, Function<Profile, Object> read, Object expected) {
        return Arguments.of(Named.of(name, change), read, expected);
    }

    static Stream<Arguments> changesInsideValues() {
        return Stream.of(
                inside(
                        "JSON",
                        profile -> profile.settings.sizes.put("s", List.of(1)),
                        profile -> profile.settings.sizes,
                        Map.of("s", List.of(1))),
                inside("converted", profile -> profile.secret.text = "b", profile -> profile.secret.text, "b"),
                inside("array", profile -> profile.scores[1] = 9, profile -> profile.scores[1], 9),
                inside("bytes", profile -> profile.photo[0] = 9, profile -> profile.photo[0], (byte) 9),
                inside("date", profile -> profile.seen.setTime(5000), profile -> profile.seen.getTime(), 5000L),
                inside("embeddable", profile -> profile.size.width = 9, profile -> profile.size.width, 9),
                inside(
                        "embeddable element",
                        profile -> profile.sizes.get(0).width = 9,
                        profile -> profile.sizes.get(0).width,
                        9),
                inside(
                        "converted element",
                        profile -> profile.hints.get(0).text = "i",
                        profile -> profile.hints.get(0).text,
                        "i"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("changesInsideValues")
    void aChangeInsideAValueIsStored(Consumer<Profile> change, Function<Profile, Object> read, Object expected) {
        Profile loaded = db.store(new Profile());
        Profile flushed = new Profile();
        Profile merged = db.store(new Profile());

        db.inTransaction(() -> {
            em.persist(flushed);
            em.flush();
            List.of(em.find(Profile.class, loaded.id), flushed, merged).forEach(change);
            em.merge(merged);
        });

        for (Profile profile : List.of(loaded, flushed, merged)) {
            Profile stored = em.find(Profile.class, profile.id);
            assertThat(read.apply(stored)).isEqualTo(expected);
            assertThat(stored.version).isEqualTo(1);
        }
    }

    @Test
    void readingWritesNothing() {
        Profile profile = db.store(new Profile());

        assertThat(writesOf(() -> {
                    Profile loaded = em.find(Profile.class, profile.id);
                    assertThat(loaded.sizes.size() + loaded.hints.size()).isEqualTo(2);
                }))
                .isEmpty();
    }

    @Test
    void settingEqualValuesWritesNothing() {
        Profile profile = db.store(new Profile());

        assertThat(writesOf(() -> {
                    Profile loaded = em.find(Profile.class, profile.id);
                    loaded.price = new BigDecimal("10.2");
                    loaded.settings = new Settings();
                    loaded.secret = new Secret("a");
                    loaded.scores = new int[] {1, 2};
                    loaded.created = profile.created;
                    loaded.size = new Size();
                    loaded.sizes = new ArrayList<>(List.of(new Size()));
                    loaded.hints = new ArrayList<>(List.of(new Secret("h")));
                }))
                .isEmpty();
        assertThat(writesOf(() -> em.merge(profile))).isEmpty();
    }

    @Test
    void aSecondFlushWritesNothing() {
        db.inTransaction(() -> {
            em.persist(new Profile());
            em.flush();
            assertThat(db.statementsOf(em::flush)).isEmpty();
        });
    }

    @Test
    void aChangedIdIsRefused() {
        Profile profile = db.store(new Profile());

        assertThatThrownBy(() -> db.inTransaction(() -> em.find(Profile.class, profile.id).id = -1L))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("The id of a managed Profile was changed");
    }

    @Test
    void explicitTrackingStoresOnlyWhatIsPersistedAgain() {
        Draft part = new Draft();
        Draft other = new Draft();
        Draft whole = new Draft();
        whole.parts.add(part);
        db.store(whole, other);

        db.inTransaction(() -> {
            Draft loaded = em.find(Draft.class, whole.id);
            List.of(loaded, loaded.parts.get(0), em.find(Draft.class, other.id)).forEach(draft -> draft.title = "new");
            em.persist(loaded);
        });

        assertThat(db.rows("select title from draft order by id")).containsExactly("new", "new", "old");
    }

    @Test
    void notifyTrackingLooksOnlyAtEntitiesThatReportAChange() {
        Gauge silent = new Gauge();
        Gauge loud = db.store(new Gauge(), silent);

        db.inTransaction(() -> {
            em.find(Gauge.class, loud.id).read(5);
            em.flush();
            em.find(Gauge.class, loud.id).read(6);
            em.find(Gauge.class, silent.id).reading = 5;
        });

        assertThat(db.rows("select reading from gauge order by id")).containsExactly("6", "0");
    }
}
