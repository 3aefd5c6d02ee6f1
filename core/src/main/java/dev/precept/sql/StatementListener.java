package dev.precept.sql;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Is told of each statement that an entity manager runs. It is called on the thread that ran the statement. */
public interface StatementListener {

    /** Called once the statement has run or failed. A JDBC batch is one statement. */
    void afterExecute(Execution execution);

    /** One run of a statement. It carries the SQL, and never the bound values. */
    interface Execution {

        /** The statement, with a {@code ?} for each value. */
        String sql();

        /** How many sets of values were sent: 1, unless this was a batch. */
        int batchSize();

        /** How long the statement took, with the reading of its rows unless they are streamed. */
        Duration duration();

        /** What the statement threw, or null if it succeeded. */
        @Nullable
        RuntimeException failure();
    }
}
