package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.EntityManager;
import dev.precept.mapping.OnDelete;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.testing.TestManager;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** An orphan that a flush has deleted comes back whole when it is put back, or is refused. */
class OrphanRevivalTest {

    @Entity
    static class Board {
        @Id
        long id;

        @OneToMany(mappedBy = "board", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Card> cards = new ArrayList<>();
    }

    @Entity
    static class Card {
        @Id
        long id;

        @ManyToOne
        Board board;

        @ManyToMany(mappedBy = "cards")
        Set<Label> labels = new HashSet<>();

        @OneToMany(mappedBy = "card", cascade = CascadeType.REMOVE)
        List<Remark> remarks = new ArrayList<>();
    }

    @Entity
    static class Label {
        @Id
        long id;

        @ManyToMany
        Set<Card> cards = new HashSet<>();
    }

    @Entity
    static class Remark {
        @Id
        long id;

        @ManyToOne
        @OnDelete(OnDeleteAction.CASCADE)
        Card card;
    }

    @Entity
    static class Vote {
        @Id
        long id;

        @ManyToOne
        @OnDelete(OnDeleteAction.CASCADE)
        Card card;
    }

    @RegisterExtension
    static final TestManager db = TestManager.of(Board.class, Card.class, Label.class, Remark.class, Vote.class);

    private final EntityManager em = db.em();
    private final Card card = new Card();

    @BeforeEach
    void store() {
        card.board = new Board();
        card.board.cards.add(card);
        Label label = new Label();
        label.cards.add(card);
        Remark remark = new Remark();
        remark.card = card;
        db.store(card.board, label, remark);
    }

    private void takeOutFlushAndPutBack() {
        Board board = em.find(Board.class, 0L);
        Card taken = board.cards.remove(0);
        em.flush();
        assertThat(em.createQuery("select count(c) from Card c").getSingleResult())
                .isEqualTo(0L);
        board.cards.add(taken);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void itsLinksAndTheChildrenThatWentWithItComeBack(boolean labelsLoaded) {
        db.inTransaction(() -> {
            if (labelsLoaded) {
                assertThat(em.find(Label.class, 0L).cards).hasSize(1);
            }
            takeOutFlushAndPutBack();
        });

        assertThat(List.of(db.count("card"), db.count("label_cards"), db.count("remark")))
                .containsOnly(1L);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void itIsRefusedIfTheDatabaseTookRowsAlong(boolean voteLoaded) {
        Vote vote = new Vote();
        vote.card = card;
        db.store(vote);

        assertThatThrownBy(() -> db.inTransaction(() -> {
                    if (voteLoaded) {
                        em.find(Vote.class, 0L);
                    }
                    takeOutFlushAndPutBack();
                }))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("Vote.card");

        assertThat(db.count("vote")).isOne();
    }

    @Test
    void aChildThatWasRemovedByNameStaysRemovedAlthoughItsParentHadJustTakenIt() {
        db.inTransaction(() -> {
            Card added = new Card();
            added.id = 7;
            added.board = em.find(Board.class, 0L);
            assertThat(added.board.cards).hasSize(1);
            added.board.cards.add(added);
            em.persist(added);
            em.remove(added);
            em.flush();
        });

        assertThat(db.rows("select id from card")).containsExactly("0");
    }
}
