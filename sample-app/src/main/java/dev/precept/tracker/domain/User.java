package dev.precept.tracker.domain;

import dev.precept.comments.Commenter;
import dev.precept.tracker.secrets.Secret;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;

/** The name is a reserved word in SQL, which needs no care. */
@Entity
public class User implements Commenter {

    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    private long id;

    @Column(nullable = false, unique = true)
    private String name;

    /** One type bean alone handles this class, so the field need not name it. */
    private Secret email;

    public User(String name, Secret email) {
        this.name = name;
        this.email = email;
    }

    public long getId() {
        return id;
    }

    @Override
    public String getName() {
        return name;
    }

    public Secret getEmail() {
        return email;
    }
}
