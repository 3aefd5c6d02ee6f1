package dev.precept.mapping;

import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.Lob;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKey;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.PrimaryKeyJoinColumn;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.SequenceGenerator;
import jakarta.persistence.Table;
import jakarta.persistence.TableGenerator;
import jakarta.persistence.Version;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** Entities that leave their names to the defaults, in each place where there is one. */
final class OrdinaryModel {
    private OrdinaryModel() {}

    enum Level {
        LOW,
        HIGH
    }

    @Embeddable
    static class Address {
        String streetName;
        int houseNumber;

        @ManyToOne
        Country homeCountry;
    }

    @Embeddable
    record Point(Integer pointX, Integer pointY) {}

    @Entity
    static class Country {
        @Id
        @Column(name = "isoCode", length = 2)
        String code;
    }

    @MappedSuperclass
    abstract static class Base {
        @Id
        @GeneratedValue
        Long id;

        @Version
        int version;
    }

    @Entity
    static class UserAccount extends Base {
        String homeURL;
        String address2Line;
        Level level;

        @Enumerated(EnumType.STRING)
        Level namedLevel;

        @Lob
        String lifeStory;

        Address address;

        @ManyToOne
        UserAccount invitedBy;

        @OneToOne(mappedBy = "account")
        Profile profile;

        @ManyToMany
        Set<UserAccount> bestFriends;

        @ManyToMany
        Set<Team> joinedTeams;

        @ElementCollection
        Set<String> nickNames;

        @ElementCollection
        @OrderColumn
        List<Point> lastPoints;

        @ElementCollection
        Map<String, Integer> highScores;

        @ElementCollection
        Map<Country, String> localNames;
    }

    @Entity
    static class Profile {
        @Id
        Long id;

        @MapsId
        @OneToOne
        UserAccount account;
    }

    @Entity(name = "Squad")
    @Table(name = "TeamTable")
    static class Team extends Base {
        @ManyToMany(mappedBy = "joinedTeams")
        Set<UserAccount> teamMembers;

        @OneToMany
        List<Note> pinnedNotes;

        @OneToMany
        @JoinColumn
        @OrderColumn
        List<Note> ownNotes;

        @ManyToMany
        @MapKey(name = "code")
        Map<String, Country> homeCountries;

        @ElementCollection
        List<String> oldNames;

        @ManyToOne
        @JoinTable(name = "team_captain")
        UserAccount captain;
    }

    @Entity
    @SecondaryTable(name = "NoteBody")
    static class Note {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long noteId;

        @Column(table = "NoteBody")
        String bodyText;
    }

    @Embeddable
    record MembershipId(Long accountId, Long teamId) {}

    @Entity
    static class Membership {
        @EmbeddedId
        MembershipId id;

        @MapsId("accountId")
        @ManyToOne
        UserAccount member;

        @MapsId("teamId")
        @ManyToOne
        Team team;
    }

    record SeatId(Long team, int seatNumber) {}

    @Entity
    @IdClass(SeatId.class)
    static class Seat {
        @Id
        @ManyToOne
        Team team;

        @Id
        int seatNumber;
    }

    @Entity
    static class Ticket {
        @Id
        @GeneratedValue(strategy = GenerationType.TABLE)
        Long id;

        @ManyToOne
        Seat seat;

        @ManyToOne
        Membership holder;
    }

    @Entity
    static class Animal {
        @Id
        @GeneratedValue
        UUID id;

        @ManyToMany
        Set<Country> habitats;
    }

    @Entity
    static class GuideDog extends Animal {
        int yearsServed;

        @ManyToMany
        Set<UserAccount> trainers;

        @ElementCollection
        Set<String> tricks;
    }

    @Entity
    @Inheritance(strategy = InheritanceType.JOINED)
    static class Payment {
        @Id
        @GeneratedValue(generator = "paymentIds")
        @SequenceGenerator(name = "paymentIds", allocationSize = 10)
        Long id;
    }

    @Entity
    @PrimaryKeyJoinColumn(name = "cardKey")
    static class CardPayment extends Payment {
        @ElementCollection
        Set<String> attempts;
    }

    @Entity
    static class Refund {
        @Id
        @GeneratedValue(strategy = GenerationType.TABLE, generator = "refundIds")
        @TableGenerator(name = "refundIds")
        Long id;

        @ManyToOne
        CardPayment payment;

        @ManyToOne
        Vehicle vehicle;
    }

    @Entity
    @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
    abstract static class Vehicle extends Base {
        @ManyToOne
        Country madeIn;

        @ElementCollection
        Set<String> plates;
    }

    @Entity
    static class SportsCar extends Vehicle {
        Integer topSpeed;
    }

    @Entity
    static class Truck extends Vehicle {}

    @Entity
    @Table(name = "\"Order\"")
    static class Order {
        @Id
        @GeneratedValue
        @Column(name = "\"OrderNo\"")
        Long id;

        @ManyToOne
        Order followsOrder;

        @ManyToMany
        Set<Country> shipsTo;
    }
}
