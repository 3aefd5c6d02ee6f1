package dev.precept.cli.internal;

import java.io.IOException;
import java.io.PrintWriter;
import java.sql.SQLException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.CannotGetJdbcConnectionException;

/** Standard error: warnings, progress and errors, none of which may show a password. Thread-safe. */
public final class Report {
    private static final int SECONDS_BETWEEN = 3;
    private static final Pattern IN_URL = Pattern.compile("(://[^/:@\\s]*:)[^\\s]*(?=@)");
    private static final Pattern IN_SETTING = Pattern.compile("(?i)((?:password|pwd)=)[^&;\\s']*");

    private final PrintWriter err;
    private final Set<String> secrets = ConcurrentHashMap.newKeySet();
    private final Set<String> warned = ConcurrentHashMap.newKeySet();
    private final AtomicInteger statements = new AtomicInteger();

    Report(PrintWriter err) {
        this.err = err;
    }

    void conceal(String secret) {
        if (!secret.isEmpty()) {
            secrets.add(secret);
        }
    }

    void say(String message) {
        String text =
                IN_SETTING.matcher(IN_URL.matcher(message).replaceAll("$1***")).replaceAll("$1***");
        for (String secret : secrets) {
            text = text.replaceAll("(?<!\\w)" + Pattern.quote(secret) + "(?!\\w)", "***");
        }
        err.println(text);
        err.flush();
    }

    public void warn(String message) {
        if (warned.add(message)) {
            say("warning: " + message);
        }
    }

    /** The failure's message, and that of its first cause where it tells more. */
    void error(Throwable failure) {
        String message = failure instanceof DataAccessException || failure instanceof Refusal
                ? String.valueOf(failure.getMessage())
                : failure.toString();
        Throwable cause = failure.getCause();
        String reason = cause instanceof SQLException || cause instanceof IOException ? cause.getMessage() : null;
        boolean connecting = failure instanceof CannotGetJdbcConnectionException;
        say("error: " + (connecting ? "Could not connect to the database." : message)
                + (reason != null && (connecting || (cause instanceof IOException && !message.contains(reason)))
                        ? " " + reason
                        : ""));
    }

    void countStatement() {
        statements.incrementAndGet();
    }

    /** Does the work, and says every few seconds that it goes on. */
    <T> T during(String activity, Supplier<T> work) {
        ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
        AtomicInteger seconds = new AtomicInteger();
        int before = statements.get();
        ScheduledFuture<?> ticks = clock.scheduleAtFixedRate(
                () -> say(activity + ": " + seconds.addAndGet(SECONDS_BETWEEN) + " s"
                        + (statements.get() == before ? "" : ", " + count(statements.get() - before, "statement"))),
                SECONDS_BETWEEN,
                SECONDS_BETWEEN,
                TimeUnit.SECONDS);
        try {
            return work.get();
        } finally {
            ticks.cancel(false);
            clock.shutdown();
        }
    }

    void during(String activity, Runnable work) {
        during(activity, () -> {
            work.run();
            return true;
        });
    }

    static String count(long number, String noun) {
        return number + " "
                + (number == 1
                        ? noun
                        : noun.endsWith("y")
                                ? noun.substring(0, noun.length() - 1) + "ies"
                                : noun + (noun.endsWith("s") ? "es" : "s"));
    }
}
