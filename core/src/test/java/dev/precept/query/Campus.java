package dev.precept.query;

import static dev.precept.query.Harbour.named;

import dev.precept.mapping.ColumnType;
import dev.precept.query.Harbour.Named;
import dev.precept.testing.TestManager;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.DiscriminatorColumn;
import jakarta.persistence.DiscriminatorType;
import jakarta.persistence.DiscriminatorValue;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinColumns;
import jakarta.persistence.JoinTable;
import jakarta.persistence.Lob;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKey;
import jakarta.persistence.MapKeyEnumerated;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderBy;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Temporal;
import jakarta.persistence.TemporalType;
import jakarta.persistence.Version;
import java.io.Serializable;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Year;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;

/** A second model for queries, made of the mappings that are awkward for them. */
final class Campus {

    enum Term {
        SPRING,
        AUTUMN
    }

    record Score(int points) {}

    static class ScoreConverter implements AttributeConverter<Score, String> {
        @Override
        public String convertToDatabaseColumn(Score score) {
            return score == null ? null : "p" + score.points();
        }

        @Override
        public Score convertToEntityAttribute(String stored) {
            return stored == null ? null : new Score(Integer.parseInt(stored.substring(1)));
        }
    }

    static class YesNo implements AttributeConverter<Boolean, String> {
        @Override
        public String convertToDatabaseColumn(Boolean value) {
            return value == null ? null : value ? "Y" : "N";
        }

        @Override
        public Boolean convertToEntityAttribute(String stored) {
            return stored == null ? null : stored.equals("Y");
        }
    }

    static class TermLetter implements AttributeConverter<Term, String> {
        @Override
        public String convertToDatabaseColumn(Term term) {
            return term == null ? null : term.name().substring(0, 1);
        }

        @Override
        public Term convertToEntityAttribute(String stored) {
            return stored == null ? null : stored.equals("S") ? Term.SPRING : Term.AUTUMN;
        }
    }

    @Embeddable
    record Address(String city, Integer zip) {
        @Override
        public String toString() {
            return city + zip;
        }
    }

    @Embeddable
    static class Contact {
        String email;

        @Embedded
        Address address;

        @ManyToOne(fetch = FetchType.LAZY)
        Teacher dean;

        @ElementCollection
        Set<String> phones = new TreeSet<>();

        @Override
        public String toString() {
            return email;
        }
    }

    @Embeddable
    static class Visit {
        int minutes;

        @ManyToOne(fetch = FetchType.LAZY)
        Member guest;

        @Override
        public String toString() {
            return guest + ":" + minutes;
        }
    }

    @Entity
    static class Faculty {
        @Id
        String code;

        @Embedded
        Contact contact = new Contact();

        @ManyToOne(fetch = FetchType.LAZY)
        Faculty parent;

        @OneToMany(mappedBy = "parent")
        @OrderBy("code")
        List<Faculty> children = new ArrayList<>();

        @OneToMany(mappedBy = "faculty")
        @MapKey(name = "title")
        Map<String, Course> courses = new HashMap<>();

        @ElementCollection
        Map<Teacher, Integer> budgets = new HashMap<>();

        @ElementCollection
        @MapKeyEnumerated(EnumType.STRING)
        Map<Term, Address> halls = new HashMap<>();

        @ElementCollection
        Map<Address, String> notes = new HashMap<>();

        @ElementCollection
        @OrderColumn
        List<Visit> visits = new ArrayList<>();

        @Override
        public String toString() {
            return code;
        }
    }

    record CourseId(String faculty, int number) implements Serializable {}

    @Entity
    @IdClass(CourseId.class)
    static class Course {
        @Id
        @ManyToOne(fetch = FetchType.LAZY)
        Faculty faculty;

        @Id
        int number;

        String title;

        @Convert(converter = YesNo.class)
        Boolean open;

        @Convert(converter = TermLetter.class)
        Term term;

        @Lob
        String syllabus;

        @ColumnType("json")
        Map<String, Object> extras;

        String[] tags;
        Duration length;
        Year since;
        LocalTime starts;

        @SuppressWarnings("deprecation")
        @Temporal(TemporalType.TIMESTAMP)
        Date revised;

        Character level;
        Float rating;
        Short seats;

        @ManyToOne(fetch = FetchType.LAZY)
        Course prerequisite;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinTable(name = "course_room")
        Room room;

        @ManyToMany
        @OrderBy("id")
        List<Teacher> teachers = new ArrayList<>();

        @OneToMany
        @JoinColumns({
            @JoinColumn(name = "of_faculty", referencedColumnName = "faculty_code"),
            @JoinColumn(name = "of_number", referencedColumnName = "number")
        })
        @OrderColumn
        List<Lesson> lessons = new ArrayList<>();

        @OneToMany(mappedBy = "course")
        Set<Enrolment> enrolments = new HashSet<>();

        @Override
        public String toString() {
            return title;
        }
    }

    @Entity
    static class Room {
        @Id
        UUID id;

        @Column(name = "order")
        int order;

        boolean quiet;

        @Override
        public String toString() {
            return "room" + order;
        }
    }

    @Embeddable
    record EnrolmentId(Long student, CourseId course) implements Serializable {}

    @Entity
    @IdClass(EnrolmentId.class)
    static class Enrolment {
        @Id
        @ManyToOne(fetch = FetchType.LAZY)
        Student student;

        @Id
        @ManyToOne(fetch = FetchType.LAZY)
        Course course;

        @Convert(converter = ScoreConverter.class)
        Score score;

        @Override
        public String toString() {
            return student + "/" + course;
        }
    }

    @Entity
    @Inheritance(strategy = InheritanceType.JOINED)
    @DiscriminatorColumn
    static class Member extends Named {
        @Version
        Instant changed;

        @OneToOne(mappedBy = "member", fetch = FetchType.LAZY)
        Card card;

        @OneToMany(mappedBy = "owner")
        @OrderBy("id")
        List<Asset> assets = new ArrayList<>();
    }

    @Entity
    static class Teacher extends Member {
        int salary;

        @ManyToOne(fetch = FetchType.LAZY)
        Teacher mentor;

        @ManyToMany(mappedBy = "teachers")
        @OrderBy("title")
        List<Course> courses = new ArrayList<>();
    }

    @Entity
    static class Professor extends Teacher {
        String chair;
    }

    @Entity
    static class Student extends Member {
        @OneToMany(mappedBy = "student")
        Set<Enrolment> enrolments = new HashSet<>();
    }

    @Entity
    static class Card {
        @Id
        Long id;

        @MapsId
        @OneToOne(fetch = FetchType.LAZY)
        Member member;

        int credit;

        @Override
        public String toString() {
            return "card" + id;
        }
    }

    @Entity
    @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
    static class Asset extends Named {
        int worth;

        @ManyToOne(fetch = FetchType.LAZY)
        Member owner;

        @ElementCollection
        Set<String> labels = new TreeSet<>();
    }

    @Entity
    static class Vehicle extends Asset {
        LocalDate checked;
    }

    @Entity
    static class Van extends Vehicle {
        int seats;
    }

    @Entity
    @DiscriminatorColumn(discriminatorType = DiscriminatorType.INTEGER)
    @DiscriminatorValue("0")
    static class Lesson extends Named {
        @ManyToOne(fetch = FetchType.LAZY)
        Asset aid;
    }

    @Entity
    @DiscriminatorValue("1")
    static class Lecture extends Lesson {
        Integer size;
    }

    @Entity
    @DiscriminatorValue("2")
    static class Lab extends Lesson {
        Integer size;
    }

    private Campus() {}

    static TestManager manager() {
        return TestManager.of(
                        Faculty.class,
                        Course.class,
                        Room.class,
                        Enrolment.class,
                        Member.class,
                        Teacher.class,
                        Professor.class,
                        Student.class,
                        Card.class,
                        Asset.class,
                        Vehicle.class,
                        Van.class,
                        Lesson.class,
                        Lecture.class,
                        Lab.class)
                .keepingRows();
    }

    static void fill(TestManager manager) {
        Professor ada = named(new Professor(), 1, "Ada");
        ada.salary = 90;
        ada.chair = "logic";
        Teacher bob = named(new Teacher(), 2, "Bob");
        bob.salary = 50;
        bob.mentor = ada;
        Student cat = named(new Student(), 3, "Cat");
        Student dan = named(new Student(), 4, "Dan");
        Member eve = named(new Member(), 5, "Eve");
        Card card = new Card();
        card.member = cat;
        card.credit = 7;

        Asset desk = owned(named(new Asset(), 1, "desk"), 10, bob);
        Vehicle bike = owned(named(new Vehicle(), 2, "bike"), 20, cat);
        bike.checked = LocalDate.parse("2024-01-01");
        bike.labels.addAll(List.of("fast", "red"));
        Van van = owned(named(new Van(), 3, "van"), 30, bob);
        van.seats = 9;
        van.labels.add("red");

        Faculty science = science(ada, bob, eve);
        Faculty math = faculty("math", science);
        math.contact.email = "m@uni";
        math.contact.dean = bob;
        Faculty art = faculty("art", null);

        Room hall = room(2, true);
        Course algebra = course(math, 1, "algebra", true, Term.SPRING);
        algebra.syllabus = "groups and rings";
        algebra.extras = Map.of("book", "Lang");
        algebra.tags = new String[] {"pure", "hard"};
        algebra.length = Duration.ofMinutes(90);
        algebra.since = Year.of(1990);
        algebra.starts = LocalTime.parse("09:15");
        algebra.revised = Timestamp.valueOf("2020-05-17 10:00:00");
        algebra.level = 'A';
        algebra.rating = 4.5f;
        algebra.seats = 30;
        algebra.room = hall;
        algebra.teachers.addAll(List.of(ada, bob));
        Lecture intro = named(new Lecture(), 1, "intro");
        intro.size = 100;
        intro.aid = van;
        Lab proofs = named(new Lab(), 2, "proofs");
        proofs.size = 10;
        algebra.lessons.addAll(List.of(proofs, intro));
        Course topology = course(math, 2, "topology", false, Term.AUTUMN);
        topology.prerequisite = algebra;
        topology.length = Duration.ofMinutes(45);
        topology.teachers.add(ada);
        Course physics = course(science, 1, "physics", true, null);
        physics.prerequisite = algebra;
        Lesson spare = named(new Lesson(), 3, "spare");
        spare.aid = desk;

        manager.inTransaction(() -> Stream.of(
                        List.of(ada, bob, cat, dan, eve, card, desk, bike, van),
                        List.of(science, math, art, hall, room(1, false), algebra, topology, physics),
                        List.of(intro, proofs, spare),
                        List.of(enrolment(cat, algebra, 8), enrolment(cat, physics, 5), enrolment(dan, algebra, 5)))
                .flatMap(List::stream)
                .forEach(manager.em()::persist));
    }

    private static Faculty science(Teacher ada, Teacher bob, Member eve) {
        Faculty science = faculty("sci", null);
        science.contact.email = "s@uni";
        science.contact.address = new Address("Oslo", 1);
        science.contact.dean = ada;
        science.contact.phones.addAll(List.of("11", "12"));
        science.budgets.putAll(Map.of(ada, 100, bob, 40));
        science.halls.putAll(Map.of(Term.SPRING, new Address("Oslo", 2), Term.AUTUMN, new Address("Bodo", 3)));
        science.notes.put(new Address("Bodo", 3), "cold");
        science.visits.addAll(List.of(visit(eve, 5), visit(bob, 15)));
        return science;
    }

    static UUID roomId(int order) {
        return UUID.fromString("00000000-0000-4000-8000-00000000000" + order);
    }

    private static Room room(int order, boolean quiet) {
        Room room = new Room();
        room.id = roomId(order);
        room.order = order;
        room.quiet = quiet;
        return room;
    }

    private static <T extends Asset> T owned(T asset, int worth, Member owner) {
        asset.worth = worth;
        asset.owner = owner;
        return asset;
    }

    private static Faculty faculty(String code, Faculty parent) {
        Faculty faculty = new Faculty();
        faculty.code = code;
        faculty.parent = parent;
        return faculty;
    }

    private static Visit visit(Member guest, int minutes) {
        Visit visit = new Visit();
        visit.guest = guest;
        visit.minutes = minutes;
        return visit;
    }

    private static Course course(Faculty faculty, int number, String title, boolean open, Term term) {
        Course course = new Course();
        course.faculty = faculty;
        course.number = number;
        course.title = title;
        course.open = open;
        course.term = term;
        return course;
    }

    private static Enrolment enrolment(Student student, Course course, int points) {
        Enrolment enrolment = new Enrolment();
        enrolment.student = student;
        enrolment.course = course;
        enrolment.score = new Score(points);
        return enrolment;
    }
}
