package dev.precept.benchmarks.model;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;

/** One of a parent's ten. */
@Entity
public class Child {

    @Id
    private long id;

    @ManyToOne(fetch = FetchType.LAZY)
    private Parent parent;

    private String name;
    private int amount;

    @SuppressWarnings("NullAway.Init") // The ORMs fill the fields.
    protected Child() {}

    public Child(long id, Parent parent, String name, int amount) {
        this.id = id;
        this.parent = parent;
        this.name = name;
        this.amount = amount;
    }

    public Parent parent() {
        return parent;
    }

    public long digest() {
        return id + name.length() + amount;
    }
}
