package dev.precept.session;

import dev.precept.testing.TestManager;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A small model for the tests of transactions and locks. */
final class Ledger {

    private Ledger() {}

    static TestManager manager() {
        return TestManager.of(Account.class, Entry.class);
    }

    @Entity
    static class Account {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Version
        Integer version;

        @Column(unique = true)
        String name;

        int balance;

        @OneToMany(mappedBy = "account", cascade = CascadeType.ALL, orphanRemoval = true)
        @OrderBy("amount")
        List<Entry> entries = new ArrayList<>();

        @ElementCollection
        Set<String> labels = new HashSet<>();

        Account(String name) {
            this.name = name;
        }

        Account book(int amount) {
            entries.add(new Entry(this, amount));
            return this;
        }

        String name() {
            return name;
        }
    }

    @Entity
    static class Entry {
        @Id
        @GeneratedValue
        long id;

        @ManyToOne(fetch = FetchType.LAZY)
        Account account;

        int amount;

        Entry(Account account, int amount) {
            this.account = account;
            this.amount = amount;
        }
    }
}
