package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.precept.sql.Platform;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import org.junit.jupiter.api.Test;
import org.springframework.dao.DataIntegrityViolationException;

/** Decimals and times in queries, where a database that has neither would be slightly off. */
class ExactnessTest extends OnHarbour {
    private BigDecimal decimal(String query) {
        return em.createQuery(query, BigDecimal.class).getSingleResult();
    }

    private void setPrices(String... prices) {
        for (int i = 0; i < prices.length; i++) {
            em.find(Harbour.Ship.class, i + 1L).price = new BigDecimal(prices[i]);
        }
    }

    @Test
    void sumsDifferencesAndProductsOfDecimalsAreExact() {
        rolledBack(() -> {
            setPrices("0.10", "0.20", "10000000.07", "-10000000.00");

            assertThat(decimal("select sum(price) from Ship")).isEqualByComparingTo("0.37");
            assertThat(decimal("select price - 10000000 from Ship where id = 3"))
                    .isEqualByComparingTo("0.07");
            assertThat(decimal("select sum(price) over (order by id) from Ship order by id desc limit 1"))
                    .isEqualByComparingTo("0.37");
            assertThat(decimal("select sum(price) from Ship where id > 9")).isNull();
            assertThat(text("select id from Ship where price + 0.2 = 0.3 and price * 3 = 0.3"))
                    .isEqualTo("1");
            assertThat(text("select count(*) from Ship where id < 3 having sum(price) = 0.3"))
                    .isEqualTo("2");
            assertThat(text("select sum(price / 3) * 1000 from Ship where id < 3"))
                    .isEqualTo("100");
        });
    }

    @Test
    void anUpdateConvertsItsValuesToTheirColumns() {
        rolledBack(() -> {
            em.createQuery("update Ship set price = price / 9, tons = tons * 1.0019, launched = docked where id = 1")
                    .executeUpdate();

            assertThat(text("select id from Ship where price = 1.17 and tons = 501 and launched = '2024-03-10'"))
                    .isEqualTo("1");
        });
    }

    @Test
    void aDateIsItsMidnight() {
        rolledBack(() -> {
            em.find(Harbour.Ship.class, 1L).docked = LocalDateTime.parse("2001-01-31T00:00");

            assertThat(text("select id from Ship where docked = launched and not docked > launched"))
                    .isEqualTo("1");
        });
    }

    @Test
    void theLastMicrosecondOfADayStaysInIt() {
        rolledBack(() -> {
            em.find(Harbour.Ship.class, 1L).docked = LocalDateTime.parse("2024-01-31T23:59:59.999999");

            assertThat(text("select date(docked), second(docked), date_add(docked, 1, 'month') from Ship where id = 1"))
                    .isEqualTo("2024-01-31 59 2024-02-29T23:59:59.999999");
        });
    }

    @Test
    void aLongConstantIsNeverRounded() {
        String query = "select s.price / s.price * 1234567890123456789.5bd from Ship s where s.id = 1";

        if (MANAGER.supports(Platform.Capability.STRICT_TYPES)) {
            assertThat(decimal(query)).isEqualByComparingTo("1234567890123456789.5");
        } else {
            assertThatThrownBy(() -> decimal(query)).hasMessageContaining("at most 15 digits");
        }
    }

    @Test
    void aResultThatTheDatabaseCannotHoldExactlyIsRefused() {
        assumeFalse(MANAGER.supports(Platform.Capability.STRICT_TYPES));

        assertThatThrownBy(() -> decimal("select price + 99999999999999 from Ship where id = 4"))
                .isInstanceOf(DataIntegrityViolationException.class)
                .hasMessageContaining("more than 15 digits");
    }
}
