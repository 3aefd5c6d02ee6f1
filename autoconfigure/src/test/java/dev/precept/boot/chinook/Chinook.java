package dev.precept.boot.chinook;

import jakarta.persistence.AttributeOverride;
import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Set;

/** Entities for the tables of the Chinook sample database, a music shop. */
public final class Chinook {

    private Chinook() {}

    @Embeddable
    record Address(String address, String city, String state, String country, String postalCode) {}

    @MappedSuperclass
    abstract static class Person {
        String firstName;
        String lastName;

        @Embedded
        Address home;

        String phone;
        String fax;
        String email;
    }

    @Entity
    static class Artist {
        @Id
        int artistId;

        String name;

        @OneToMany(mappedBy = "artist")
        List<Album> albums;
    }

    @Entity
    static class Album {
        @Id
        int albumId;

        String title;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinColumn(name = "artist_id")
        Artist artist;
    }

    @Entity
    static class Genre {
        @Id
        int genreId;

        String name;
    }

    @Entity
    static class MediaType {
        @Id
        int mediaTypeId;

        String name;
    }

    @Entity
    static class Track {
        @Id
        int trackId;

        String name;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinColumn(name = "album_id")
        Album album;

        @ManyToOne
        @JoinColumn(name = "media_type_id")
        MediaType mediaType;

        @ManyToOne
        @JoinColumn(name = "genre_id")
        Genre genre;

        String composer;
        int milliseconds;
        Integer bytes;
        BigDecimal unitPrice;
    }

    @Entity
    static class Playlist {
        @Id
        int playlistId;

        String name;

        @ManyToMany
        @JoinTable(
                name = "playlist_track",
                joinColumns = @JoinColumn(name = "playlist_id"),
                inverseJoinColumns = @JoinColumn(name = "track_id"))
        Set<Track> tracks;
    }

    @Entity
    static class Employee extends Person {
        @Id
        int employeeId;

        String title;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinColumn(name = "reports_to")
        Employee manager;

        LocalDateTime birthDate;
        LocalDateTime hireDate;
    }

    @Entity
    static class Customer extends Person {
        @Id
        int customerId;

        String company;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinColumn(name = "support_rep_id")
        Employee supportRep;
    }

    @Entity
    static class Invoice {
        @Id
        int invoiceId;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinColumn(name = "customer_id")
        Customer customer;

        LocalDateTime invoiceDate;

        @Embedded
        @AttributeOverride(name = "address", column = @Column(name = "billing_address"))
        @AttributeOverride(name = "city", column = @Column(name = "billing_city"))
        @AttributeOverride(name = "state", column = @Column(name = "billing_state"))
        @AttributeOverride(name = "country", column = @Column(name = "billing_country"))
        @AttributeOverride(name = "postalCode", column = @Column(name = "billing_postal_code"))
        Address billing;

        BigDecimal total;
    }

    @Entity
    static class InvoiceLine {
        @Id
        int invoiceLineId;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinColumn(name = "invoice_id")
        Invoice invoice;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinColumn(name = "track_id")
        Track track;

        BigDecimal unitPrice;
        int quantity;
    }
}
