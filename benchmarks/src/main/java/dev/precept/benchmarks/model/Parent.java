package dev.precept.benchmarks.model;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.List;

/** The root of the graph. */
@Entity
public class Parent {

    @Id
    private long id;

    private String name;

    @OneToMany(mappedBy = "parent")
    private List<Child> children = new ArrayList<>();

    @SuppressWarnings("NullAway.Init") // The ORMs fill the fields.
    protected Parent() {}

    public Parent(long id, String name) {
        this.id = id;
        this.name = name;
    }

    public long id() {
        return id;
    }

    public String name() {
        return name;
    }

    public List<Child> children() {
        return children;
    }

    public long digest() {
        long sum = name.length();
        for (Child child : children) {
            sum += id * child.digest();
        }
        return sum;
    }
}
