package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.testing.TestManager;
import java.util.List;
import java.util.TimeZone;
import org.h2.util.DateTimeUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Instants in queries of an application that does not run in UTC. */
@Isolated
class InstantsTest {
    private static final TimeZone ORIGINAL = TimeZone.getDefault();
    private static final TestManager MANAGER = Harbour.manager();

    @BeforeAll
    static void open() {
        // There it is the next day when the Aurora is seen, and the clocks change three weeks later.
        moveTo(TimeZone.getTimeZone("Europe/Berlin"));
        Harbour.fill(MANAGER.open());
    }

    @AfterAll
    static void close() {
        MANAGER.close();
        moveTo(ORIGINAL);
    }

    private static void moveTo(TimeZone zone) {
        TimeZone.setDefault(zone);
        DateTimeUtils.resetCalendar();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '"', textBlock = """
            date(s.seen), hour(s.seen) => 2024-03-10 23
            cast(s.seen as date), cast(s.seen as LocalDateTime), cast(s.seen as time) => 2024-03-10 2024-03-10T23:30 23:30
            s.seen < {d '2024-03-11'}, s.seen < '2024-03-11' => true true
            date_add(s.seen, 30, 'day'), s.seen + 1 month => 2024-04-09T23:30:00Z 2024-04-10T23:30:00Z
            """)
    void takesAnInstantInUtc(String items, String expected) {
        List<Object> rows = MANAGER.em()
                .createQuery("select " + items + " from Ship s where s.id = 1")
                .getResultList();

        assertThat(Harbour.text(rows)).isEqualTo(expected);
    }
}
