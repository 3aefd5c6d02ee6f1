package dev.precept.comments;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;

/** Its associations refer to interfaces, and become foreign keys to the application's tables. */
@Entity
public class Comment {

    public static final int MAX_LENGTH = 1000;

    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    private long id;

    @ManyToOne(fetch = FetchType.LAZY, optional = false)
    private final Commentable subject;

    @ManyToOne(fetch = FetchType.LAZY, optional = false)
    private final Commenter author;

    @Column(nullable = false, length = MAX_LENGTH)
    private final String text;

    public Comment(Commentable subject, Commenter author, String text) {
        this.subject = subject;
        this.author = author;
        this.text = text;
    }

    public long getId() {
        return id;
    }

    public Commentable getSubject() {
        return subject;
    }

    public Commenter getAuthor() {
        return author;
    }

    public String getText() {
        return text;
    }
}
