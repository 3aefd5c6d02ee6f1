package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.Query;
import dev.precept.query.Harbour.Ship;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BulkTest extends OnHarbour {

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '"', textBlock = """
            update Ship s set s.tons = s.tons + 1, s.price = null where s.tons = 500 => 2 => select tons, price from Ship where id = 1 => 501 null
            update Ship set tons = ballast, ballast = tons where id = 3 => 1 => select tons, ballast from Ship where id = 3 => 0 80
            update Ship s set s.kind = case when s.tons > 100 then TANKER else CARGO end => 4 => select kind from Ship where id > 2 order by id => CARGO, TANKER
            update Ship s set s.code = s.home.name => 4 => select code from Ship order by id => Bergen, Bergen, Cork, null
            update Ship s set s.code = 'x' where s.home.country = 'IE' => 1 => select id from Ship where code = 'x' => 3
            update Ship s set s.ballast = (select count(p) from Person p where p.ship = s) => 4 => select ballast from Ship order by id => 2, 2, 0, 0
            update Ship s set s.ballast = 1 where s.tons < (select avg(o.tons) from Ship o) => 3 => select sum(ballast) from Ship => 3
            update Ship s set s.berth = null, s.home = 3 where s.berth.depth > 9 => 2 => select count(berth), max(home.id) from Ship => 1 3
            update Ship s set s.home.id = 2 where s.id = 1 => 1 => select home from Ship where id = 1 => Cork
            update Ship s set s.tons = 1 => 4 => select max(version) from Ship => 0
            update versioned Ship s set s.tons = 1 where s.id = 2 => 1 => select version from Ship order by id => 0, 1, 0, 0
            update Port p set p.position.north = 1 where p.id = 2 => 1 => select position from Port where id = 2 => Position[north=1, east=null]
            update Port p set p.motto = p.name where p.id < 3 => 2 => select motto from Port order by id => Bergen, Cork, null
            update Sailor s set s.name = 'x' => 2 => select id from Person where name = 'x' order by id => 2, 3
            update Crate c set c.weight = c.pieces, c.pieces = c.weight where c.weight < 15 => 1 => select weight, pieces from Crate order by id => 5 10, 20 7
            update Crate c set c.weight = 0 => 2 => select weight from Cargo order by id => 0, 90, 0
            update Crate c set c.weight = c.pieces => 2 => select weight from Cargo order by id => 5, 90, 7
            update Crate c set c.pieces = 0, c.weight = 0 where c.pieces = 7 => 1 => select weight, pieces from Crate order by id => 10 5, 0 0
            update Paper p set p.name = upper(p.name) => 2 => from Paper order by id => BILL, PASS
            delete from Flag f where f.name = 'green' => 1 => select count(*) from Flag => 2
            delete Captain => 2 => from Person order by id => Bo, cy, Di
            delete from Person p where p.ship.tons > 1000 => 2 => from Person order by id => Ann, Bo, Di
            delete from Crate c where c.pieces = 7 and c.weight = 20 => 1 => from Cargo order by id => tea, oil
            delete from Cargo c where c.weight > 15 => 2 => from Cargo => tea
            delete from Paper p where p.name like 'p%' => 1 => from Paper => bill
            delete from Ship s where s.crew is empty and s.flags is not empty => 1 => select count(f) from Ship s join s.flags f => 3
            delete from Cargo c where c.weight < 0 => 0 => select count(*) from Cargo => 3
            """)
    void changesExactlyTheRowsThatMatch(String statement, int count, String check, String expected) {
        rolledBack(() -> {
            assertThat(em.createQuery(statement).executeUpdate()).as(statement).isEqualTo(count);
            assertThat(text(check)).as(statement).isEqualTo(expected);
        });
    }

    @Test
    void isOneStatementWhereOneTableIsWritten() {
        rolledBack(() -> assertThat(MANAGER.statementsOf(
                        () -> em.createQuery("update Ship s set s.fee = :fee where s.home.name = :port")
                                .setParameter("fee", new Harbour.Money(7))
                                .setParameter("port", "Cork")
                                .executeUpdate()))
                .singleElement()
                .asString()
                .startsWith("update"));
    }

    @Test
    void flushesFirstAndLeavesNoManagedEntityStale() {
        rolledBack(() -> {
            Ship ship = em.find(Ship.class, 1L);
            Harbour.Person bo = ship.crew.get(1);
            ship.tons = 7;

            em.createQuery("update Ship s set s.ballast = s.tons * 2, s.home = null")
                    .executeUpdate();
            em.createQuery("delete from Sailor").executeUpdate();

            assertThat(ship.ballast).isEqualTo(14);
            assertThat(ship.home).isNull();
            assertThat(ship.crew).hasToString("[Ann]");
            assertThat(em.contains(bo)).isFalse();
            assertThat(em.find(Harbour.Person.class, 2L)).isNull();
            assertThat(MANAGER.statementsOf(em::flush)).isEmpty();
        });
    }

    @Test
    void catchesUpReadOnlyPartialAndLazyEntitiesToo() {
        rolledBack(() -> {
            Ship readOnly = em.createQuery("from Ship where id = 1", Ship.class)
                    .setReadOnly(true)
                    .getSingleResult();
            Ship partial = em.createQuery("select partial s.{name} from Ship s where s.id = 2", Ship.class)
                    .getSingleResult();
            Ship lazy = em.getReference(Ship.class, 3L);

            em.createQuery("update versioned Ship set name = 'x', tons = 7").executeUpdate();

            assertThat(List.of(readOnly, partial, lazy))
                    .allMatch(ship -> ship.name().equals("x") && ship.tons() == 7 && ship.version == 1);
            assertThat(MANAGER.statementsOf(em::flush)).isEmpty();
            partial.tons = 8;
            assertThat(text("select tons, version from Ship where id = 2")).isEqualTo("8 2");
        });
    }

    @Test
    void catchesUpInverseSidesAndSubclasses() {
        rolledBack(() -> {
            Harbour.Port cork = em.find(Harbour.Port.class, 2L);
            Harbour.Licence licence = em.find(Harbour.Licence.class, 1L);
            Harbour.Invoice bill = em.find(Harbour.Invoice.class, 1L);
            Harbour.Tank oil = em.find(Harbour.Tank.class, 2L);
            assertThat(cork.ships).hasSize(1);

            for (String statement : List.of(
                    "update Ship set home = 2",
                    "update Person set licence = null",
                    "update Paper set name = 'x'",
                    "update Cargo set weight = 1")) {
                em.createQuery(statement).executeUpdate();
            }

            assertThat(cork.ships).hasSize(4);
            assertThat(licence.holder).isNull();
            assertThat(bill.name + oil.weight).isEqualTo("x1");
            assertThat(MANAGER.statementsOf(em::flush)).isEmpty();
        });
    }

    @Test
    void needsATransactionAndTheRightMethod() {
        Query<Object> update = em.createQuery("update Ship set tons = 0");

        assertThat(update.isUpdate()).isTrue();
        assertThatThrownBy(update::executeUpdate).hasMessageContaining("without a transaction");
        assertThatThrownBy(update::getResultList).hasMessageContaining("Call executeUpdate");
        assertThatThrownBy(() -> update.setMaxResults(1).executeUpdate()).hasMessageContaining("takes no range");
        assertThatThrownBy(em.createQuery("from Ship")::executeUpdate).hasMessageContaining("is a select");
    }
}
