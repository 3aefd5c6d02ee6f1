package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.precept.EntityManager;
import dev.precept.Query;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.query.Campus.Address;
import dev.precept.query.Campus.Course;
import dev.precept.query.Campus.CourseId;
import dev.precept.query.Campus.Faculty;
import dev.precept.query.Campus.Term;
import dev.precept.session.internal.SharedEntityManager;
import dev.precept.testing.TestManager;
import jakarta.persistence.LockModeType;
import java.io.IOException;
import java.lang.reflect.Field;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.LocalTime;
import java.time.Year;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Queries over composite and derived ids, deep hierarchies, nested embeddables, maps and converted columns. */
class AwkwardMappingsTest {

    @RegisterExtension
    static final TestManager MANAGER = Campus.manager();

    private final EntityManager em = MANAGER.em();

    @BeforeAll
    static void fill() {
        Campus.fill(MANAGER);
        if (MANAGER.precept().platform().name().equals("postgresql")) {
            // Without statistics, it takes these tables for large and spends seconds on compiling joins to machine
            // code.
            MANAGER.jdbc().sql("analyze").update();
        }
    }

    static List<Example> examples() throws IOException {
        return Example.in("campus.txt");
    }

    @ParameterizedTest
    @MethodSource("examples")
    void givesTheSameResultsAsAListAStreamACountAndInPages(Example example) {
        example.holdsAsAListAStreamACountAndInPages(em);
    }

    static Stream<Arguments> parameters() {
        CourseId algebra = new CourseId("math", 1);
        return Stream.of(
                arguments("from Course c where c = :p", algebra, "algebra"),
                arguments("from Course c where id(c) = :p", algebra, "algebra"),
                arguments("from Course c where c.id in :p", List.of(algebra), "algebra"),
                arguments("from Course c where c.prerequisite in :p order by c", List.of(algebra), "topology, physics"),
                arguments(
                        "from Course c where :p is null or c.prerequisite = :p order by c",
                        null,
                        "algebra, topology, physics"),
                arguments("from Course c where c.faculty = :p", "sci", "physics"),
                arguments("from Course c where c.open = :p", false, "topology"),
                arguments("from Course c where c.term in :p", List.of(Term.AUTUMN), "topology"),
                arguments("from Course c where c.length > :p", Duration.ofHours(1), "algebra"),
                arguments("from Course c where c.length in :p", List.of(Duration.ofMinutes(45)), "topology"),
                arguments("from Course c where c.since in :p", List.of(Year.of(1990)), "algebra"),
                arguments("from Course c where c.level in :p", List.of('A'), "algebra"),
                arguments("from Course c where c.level = :p", "A", "algebra"),
                arguments("from Course c where c.rating in :p", List.of(4.5), "algebra"),
                arguments("from Course c where c.seats = :p", 30, "algebra"),
                arguments("from Course c where c.starts in :p", List.of(LocalTime.parse("09:15")), "algebra"),
                arguments(
                        "from Course c where c.revised in :p",
                        List.of(Timestamp.valueOf("2020-05-17 10:00:00")),
                        "algebra"),
                arguments("from Course c where c.tags = :p", new String[] {"pure", "hard"}, "algebra"),
                arguments("from Course c where c.room in :p", List.of(Campus.roomId(2)), "algebra"),
                arguments(
                        "from Course c where c.title in :p",
                        (Iterable<String>) () -> List.of("physics").iterator(),
                        "physics"),
                arguments(
                        "from Course c where cast(:p as String) is null or c.title = :p order by c",
                        null,
                        "algebra, topology, physics"),
                arguments(
                        "from Course c where cast(:p as timestamp) is null or c.revised > :p",
                        Timestamp.valueOf("2020-01-01 00:00:00"),
                        "algebra"),
                arguments(
                        "from Course c where cast(:p as uuid) is null or c.room.id = :p order by c",
                        null,
                        "algebra, topology, physics"),
                arguments("from Course c where cast(:p as String) is null or c.term = :p", Term.AUTUMN, "topology"),
                arguments("from Course c where cast(:p as Long) is null or c.number in :p", List.of(2), "topology"),
                arguments("from Course c where :p = '' or c.title like concat(:p, '%')", "top", "topology"),
                arguments(
                        "from Course c where :p = true and c.open = :p and c.number = 1 order by c",
                        true,
                        "algebra, physics"),
                arguments(
                        "from Course c order by case when :p = 'title' then c.title end desc, c",
                        "title",
                        "topology, physics, algebra"),
                arguments("from Enrolment e where e = :p", new Campus.EnrolmentId(4L, algebra), "Dan/algebra"),
                arguments("from Enrolment e where e.course = :p order by e", algebra, "Cat/algebra, Dan/algebra"),
                arguments("from Enrolment e where e.score in :p", List.of(new Campus.Score(8)), "Cat/algebra"),
                arguments("from Teacher t where :p member of t.courses order by t", algebra, "Ada, Bob"),
                arguments("from Faculty f where f.contact.address in :p", List.of(new Address("Oslo", 1)), "sci"),
                arguments("from Faculty f where :p member of f.halls", new Address("Bodo", 3), "sci"),
                arguments("select h from Faculty f join f.halls h where key(h) = :p", Term.SPRING, "Oslo2"),
                arguments("select n from Faculty f join f.notes n on key(n) = :p", new Address("Bodo", 3), "cold"),
                arguments("select b from Faculty f join f.budgets b where key(b) = :p", 2L, "40"),
                arguments("select f.halls[:p].city from Faculty f where f.code = 'sci'", Term.AUTUMN, "Bodo"),
                arguments("from Lesson l where type(l) in :p", List.of(Campus.Lab.class), "proofs"),
                arguments("from Asset a where a instance of :p order by a", Campus.Vehicle.class, "bike, van"));
    }

    @ParameterizedTest
    @MethodSource("parameters")
    void bindsAParameterAsWhatItMeets(String query, Object value, String results) {
        assertThat(Harbour.text(em.createQuery(query).setParameter("p", value).getResultList()))
                .as(query)
                .isEqualTo(results);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '"', textBlock = """
            update Course c set c.open = true, c.term = SPRING where c.open = false => 1 => select open, term from Course where number = 2 => true SPRING
            update Course c set c.open = case when c.open then false else true end => 3 => select open from Course c order by c => false, true, false
            update Course c set c.open = (c.number = 2) => 3 => select open from Course c order by c => false, true, false
            update Course c set c.prerequisite = null where c.prerequisite.title = 'algebra' => 2 => select count(prerequisite) from Course => 0
            update Course c set c.prerequisite = c where c.faculty.code = 'sci' => 1 => select prerequisite from Course where title = 'physics' => physics
            update Course c set c.room = (select r from Room r where r.order = 1) where c.faculty = 'math' => 2 => select c.room?.order from Course c order by c => 1, 1, null
            update Course c set c.room = c.prerequisite.room => 3 => select c.room?.order from Course c order by c => null, 2, 2
            update Course c set c.syllabus = concat(c.syllabus, '!') => 3 => select syllabus from Course c order by c => groups and rings!, null, null
            update Course c set c.prerequisite = (select e.course from Enrolment e order by e.score desc limit 1) where c.number = 1 => 2 => select count(prerequisite) from Course => 3
            update Room r set r.quiet = (select c.open from Course c where c.number = 2) => 2 => select max(quiet) from Room => false
            update Course c set c.room = null => 3 => select count(c.room) from Course c => 0
            update Course c set c.syllabus = 'none' where c.number = 2 => 1 => select syllabus from Course where number = 2 => none
            update Faculty f set f.contact.address.zip = 9, f.contact.dean = null where f.parent is null => 2 => select count(contact.dean), sum(contact.address.zip) from Faculty => 1 18
            update Faculty f set f.contact.address = f.parent.contact.address where f.code = 'math' => 1 => select contact.address from Faculty where code = 'math' => Oslo1
            update Professor p set p.name = p.chair, p.salary = p.salary + 1, p.chair = p.name => 1 => select name, salary, chair from Professor => logic 91 Ada
            update versioned Teacher t set t.salary = t.mentor.salary where t.mentor is not null => 1 => select salary from Teacher => 90, 90
            update Teacher t set t.salary = (select max(o.salary) from Teacher o) + 1 => 2 => select salary from Teacher => 91, 91
            update Member m set m.name = 'x' where type(m) = Teacher or m.card.credit = 7 and m.id > 0 => 1 => select id from Member where name = 'x' => 3
            update Vehicle v set v.worth = v.worth + size(v.labels) => 2 => select worth from Asset order by id => 10, 22, 31
            update Lab l set l.size = 0 => 1 => select treat(l as Lecture).size, treat(l as Lab).size from Lesson l order by id => 100 null, null 0, null null
            update Enrolment e set e.score = 'p1' where e.course.title = 'physics' => 1 => select min(score) from Enrolment => Score[points=1]
            delete from Enrolment e where e.student.name = 'Cat' and e.course.open = true => 2 => from Enrolment => Dan/algebra
            delete from Enrolment e where e.score < (select max(o.score) from Enrolment o) => 2 => from Enrolment => Cat/algebra
            delete from Lesson l where l.id in (select max(o.id) from Lesson o) => 1 => from Lesson order by id => intro, proofs
            delete from Room r where not exists (from Course c where c.room = r) => 1 => from Room => room2
            delete from Course c where c.open = false => 1 => select size(courses) from Professor => 1
            delete from Vehicle v where 'fast' member of v.labels => 1 => select a.name, l from Asset a join a.labels l => van red
            delete from Card c where c.member.name = 'Cat' => 1 => select count(*) from Card => 0
            delete from Faculty f where f.courses is empty => 1 => from Faculty order by code => math, sci
            """)
    void changesExactlyTheRowsThatMatch(String statement, int count, String check, String expected) {
        Harbour.rolledBack(MANAGER, () -> {
            assertThat(em.createQuery(statement).executeUpdate()).as(statement).isEqualTo(count);
            assertThat(Harbour.text(em.createQuery(check).getResultList()))
                    .as(statement)
                    .isEqualTo(expected);
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Faculty",
                "Course",
                "Room",
                "Enrolment",
                "Member",
                "Teacher",
                "Card",
                "Asset",
                "Vehicle",
                "Lesson"
            })
    void readsEachEntityInEveryForm(String entity) {
        Query<Object> query = em.createQuery("from " + entity + " e order by e");
        String all = Harbour.text(query.getResultList());
        int count = (int) query.getResultCount();

        assertThat(query.asNestedMaps().getResultList()).hasSize(count);
        assertThat(query.asFlatRows().getResultList()).hasSize(count);
        for (String same : List.of(
                "select e from %s e group by e order by e",
                "select distinct e from %s e, Room r order by e limit 9",
                "select e from %1$s e where e in (select o from %1$s o) order by e",
                "select t.e from (select e from %s e) t order by t.e",
                "select e from %1$s e union select e from %1$s e order by e")) {
            assertThat(Harbour.text(em.createQuery(same.formatted(entity)).getResultList()))
                    .as(same)
                    .isEqualTo(all);
        }
        assertThat(em.createQuery("select distinct e, 1 from " + entity + " e, Room r")
                        .getResultList())
                .hasSize(count);
        KeysetPage<Object> page = query.getPage(Keyset.FIRST, 1);
        List<Object> walked = new ArrayList<>(page.results());
        while (page.hasMore() && walked.size() <= count) {
            page = query.getPage(page.next(), 1);
            walked.addAll(page.results());
        }
        assertThat(Harbour.text(walked)).isEqualTo(all);
        Harbour.rolledBack(
                MANAGER,
                () -> assertThat(Harbour.text(query.setLockMode(LockModeType.PESSIMISTIC_WRITE)
                                .getResultList()))
                        .isEqualTo(all));
    }

    /** Whatever is fetched, with or without a limit, must be what lazy loading finds, and must be no change. */
    @Test
    void fetchesAnyPathsAsLazyLoadingFindsThem() {
        Random random = new Random(4);
        List<String> roots = List.of("Faculty", "Course", "Enrolment", "Teacher", "Student", "Card", "Asset", "Lesson");
        MappingModel model = ((SharedEntityManager) em).engine().model();
        for (int round = 0; round < Integer.getInteger("precept.rounds", 60); round++) {
            String root = roots.get(round % roots.size());
            String[] paths = Stream.generate(() -> pathFrom(model.find(root), random))
                    .limit(1 + random.nextInt(3))
                    .toArray(String[]::new);
            int max = random.nextBoolean() ? 2 : Integer.MAX_VALUE;
            String label = root + " " + List.of(paths) + " " + max;
            Query<Object> query = em.createQuery("from " + root + " e order by e");
            if (max == 2) {
                query.setMaxResults(max);
            }
            String lazily = MANAGER.fromTransaction(() -> describe(query.getResultList(), paths));

            MANAGER.inTransaction(() -> {
                List<Object> results = query.fetch(paths).getResultList();
                assertThat(MANAGER.statementsOf(() -> {
                            assertThat(describe(results, paths)).as(label).isEqualTo(lazily);
                            em.flush();
                        }))
                        .as(label)
                        .isEmpty();
                assertThat(query.asNestedMaps().getResultList()).as(label).hasSameSizeAs(results);
            });
        }
    }

    private static String pathFrom(EntityModel start, Random random) {
        StringJoiner path = new StringJoiner(".");
        EntityModel entity = start;
        for (int steps = 1 + random.nextInt(3); steps > 0 && entity != null; steps--) {
            List<Attribute.Leaf> associations = entity.leaves().stream()
                    .filter(Attribute.Association.class::isInstance)
                    .toList();
            if (associations.isEmpty()) {
                break;
            }
            Attribute.Leaf next = associations.get(random.nextInt(associations.size()));
            path.add(next.site().path());
            entity = next instanceof Attribute.Plural plural ? plural.target() : ((Attribute.ToOne) next).target();
        }
        return path.toString();
    }

    private String describe(List<Object> results, String... paths) {
        return Arrays.stream(paths)
                .map(path -> describe(results, List.of(path.split("\\.", -1))))
                .toList()
                .toString();
    }

    /** Walks a path by reflection, and loads the references on it that are still lazy. */
    private String describe(Object value, List<String> path) {
        if (value instanceof Collection<?> || value instanceof Map<?, ?>) {
            Stream<String> elements = (value instanceof Map<?, ?> map ? map.values() : (Collection<?>) value)
                    .stream().map(element -> describe(element, path));
            return (value instanceof List<?> ? elements : elements.sorted())
                    .toList()
                    .toString();
        }
        if (value == null || value instanceof Campus.Visit) {
            return value == null ? "null" : "visit";
        }
        String name = MANAGER.precept().metadata().find(value.getClass()).isEmpty()
                ? value.toString()
                : ClassUtils.getUserClass(value).getSimpleName();
        if (!em.isLoaded(value)) {
            em.refresh(value);
        }
        if (path.isEmpty()) {
            return name
                    + (value instanceof Harbour.Named named
                            ? named.name
                            : value instanceof Course || value instanceof Faculty ? value : "");
        }
        Field field = ReflectionUtils.findField(value.getClass(), path.get(0));
        ReflectionUtils.makeAccessible(field);
        return name + ">" + describe(ReflectionUtils.getField(field, value), path.subList(1, path.size()));
    }

    @Test
    void addsAndRemovesTheRowsOfAJoinTableAsAParameterSays() {
        Harbour.rolledBack(MANAGER, () -> {
            Query<Object> update = em.createQuery("update Course c set c.title = 'x', c.room = :room");

            assertThat(update.setParameter("room", Campus.roomId(1)).executeUpdate())
                    .isEqualTo(3);
            assertThat(em.createQuery("select c.room.order from Course c").getResultList())
                    .containsExactly(1, 1, 1);
            assertThat(update.setParameter("room", null).executeUpdate()).isEqualTo(3);
            assertThat(em.createQuery("select c.room.order from Course c").getResultList())
                    .isEmpty();
        });
    }

    @Test
    void pagesByAKeyOfSinglePrecision() {
        Harbour.rolledBack(MANAGER, () -> {
            em.createQuery("update Course c set c.rating = 0.8").executeUpdate();
            Query<Object> query = em.createQuery("select c.title from Course c order by c.rating, c.title");

            KeysetPage<Object> rest =
                    query.getPage(query.getPage(Keyset.FIRST, 1).next(), 5);

            assertThat(rest.results()).containsExactly("physics", "topology");
        });
    }
}
