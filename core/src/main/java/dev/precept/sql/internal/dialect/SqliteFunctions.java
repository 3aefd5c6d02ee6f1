package dev.precept.sql.internal.dialect;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalField;
import java.time.temporal.WeekFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sqlite.Function;
import org.sqlite.core.Codes;

/** The functions of queries that SQLite lacks, or has only for ASCII, for doubles or to the millisecond. */
final class SqliteFunctions {
    static final String PREFIX = "precept_";

    static final Map<String, TemporalField> FIELDS = Map.of(
            "year", ChronoField.YEAR,
            "quarter", IsoFields.QUARTER_OF_YEAR,
            "month", ChronoField.MONTH_OF_YEAR,
            "week", IsoFields.WEEK_OF_WEEK_BASED_YEAR,
            "day", ChronoField.DAY_OF_MONTH,
            "day_of_week", WeekFields.SUNDAY_START.dayOfWeek(),
            "day_of_year", ChronoField.DAY_OF_YEAR,
            "hour", ChronoField.HOUR_OF_DAY,
            "minute", ChronoField.MINUTE_OF_HOUR,
            "second", ChronoField.SECOND_OF_MINUTE);

    /** A failure whose message holds no value. */
    static final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Refusal(String message) {
            super(message);
        }
    }

    /** Is never called with a null, and gives a string, number or boolean. */
    private interface Body {
        Object apply(Call call);
    }

    private record Call(List<Object> arguments) {
        String text(int index) {
            return arguments.get(index).toString();
        }

        Number number(int index) {
            return arguments.get(index) instanceof Number number
                    ? number
                    : SqliteDecimals.result(new BigDecimal(text(index).strip()), true);
        }

        BigDecimal decimal(int index) {
            return SqliteDecimals.value(number(index));
        }

        int integer(int index) {
            return Math.toIntExact(number(index).longValue());
        }
    }

    private final Connection connection;

    private SqliteFunctions(Connection connection) {
        this.connection = connection;
    }

    static void addTo(Connection connection) throws SQLException {
        try {
            // Another entity manager may have added them, and they cannot be replaced while one of its results is open.
            connection.prepareStatement("select " + PREFIX + "sum(1)").close();
        } catch (SQLException missing) {
            SqliteFunctions functions = new SqliteFunctions(connection);
            functions.addTexts();
            functions.addTimes();
            functions.addNumbers();
        }
    }

    private void addTexts() throws SQLException {
        add("lower", call -> call.text(0).toLowerCase(Locale.ROOT));
        add("upper", call -> call.text(0).toUpperCase(Locale.ROOT));
        add("repeat", call -> call.text(0).repeat(Math.max(0, call.integer(1))));
        add(
                "padding",
                call -> call.text(0).isEmpty()
                        ? ""
                        : Stream.generate(() -> call.text(0).codePoints())
                                .flatMapToInt(points -> points)
                                .limit(Math.max(0, call.integer(1)))
                                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                                .toString());
        add(
                "regexp",
                call -> Pattern.compile(call.text(1)).matcher(call.text(0)).find());
        add("glob", call -> glob(call.text(0), call.text(1)));
    }

    /** The pattern of a {@code like} as that of a {@code glob}, which alone tells letter case apart. */
    private static String glob(String pattern, String escape) {
        StringBuilder glob = new StringBuilder();
        boolean escaped = false;
        for (int i = 0; i < pattern.length(); i++) {
            char c = pattern.charAt(i);
            if (!escaped && escape.indexOf(c) == 0) {
                escaped = true;
            } else if (!escaped && (c == '%' || c == '_')) {
                glob.append(c == '%' ? '*' : '?');
            } else {
                glob.append("*?[".indexOf(c) < 0 ? String.valueOf(c) : "[" + c + "]");
                escaped = false;
            }
        }
        if (escaped) {
            throw new Refusal("a pattern must not end with its escape character");
        }
        return glob.toString();
    }

    private void addTimes() throws SQLException {
        add(
                "now",
                call -> SqliteTimes.write(
                        LocalDateTime.now(call.text(0).equals("utc") ? ZoneOffset.UTC : ZoneId.systemDefault())));
        add("date", call -> SqliteTimes.write(SqliteTimes.dateTime(call.text(0)).toLocalDate()));
        add("time", call -> SqliteTimes.write(SqliteTimes.time(call.text(0))));
        add("datetime", call -> SqliteTimes.write(SqliteTimes.dateTime(call.text(0))));
        add("extract", call -> SqliteTimes.any(call.text(1)).getLong(requireNonNull(FIELDS.get(call.text(0)))));
        add("seconds", call -> SqliteTimes.time(call.text(0)).getLong(ChronoField.MICRO_OF_DAY) % 60_000_000 / 1e6);
        add("epoch", call -> SqliteTimes.dateTime(call.text(0)).toEpochSecond(ZoneOffset.UTC));
        add("add", call -> {
            ChronoUnit unit = ChronoUnit.valueOf(call.text(0).toUpperCase(Locale.ROOT) + "S");
            Temporal start = SqliteTimes.any(call.text(1));
            Temporal moved = unit.compareTo(ChronoUnit.MONTHS) >= 0
                    ? start.plus(call.integer(2), unit)
                    : start.plus(
                            call.decimal(2)
                                    .multiply(BigDecimal.valueOf(
                                            unit.getDuration().toNanos() / 1000))
                                    .setScale(0, RoundingMode.HALF_UP)
                                    .longValueExact(),
                            ChronoUnit.MICROS);
            return moved instanceof LocalTime time ? SqliteTimes.write(time) : SqliteTimes.write((LocalDateTime) moved);
        });
    }

    private void addNumbers() throws SQLException {
        add("plus", call -> SqliteDecimals.calculate(call.number(0), call.number(1), BigDecimal::add));
        add("minus", call -> SqliteDecimals.calculate(call.number(0), call.number(1), BigDecimal::subtract));
        add("times", call -> SqliteDecimals.calculate(call.number(0), call.number(1), BigDecimal::multiply));
        add("mod", call -> SqliteDecimals.calculate(call.number(0), call.number(1), BigDecimal::remainder));
        add("divide", call -> SqliteDecimals.divide(call.number(0), call.number(1)));
        add("decimal", call -> SqliteDecimals.result(call.decimal(0), true));
        add("round", call -> {
            BigDecimal value = call.decimal(0);
            return SqliteDecimals.result(
                    value.setScale(Math.max(-400, Math.min(call.integer(1), value.scale())), RoundingMode.HALF_UP),
                    true);
        });
        add(
                "double",
                call -> call.arguments().get(0) instanceof Number number
                        ? number.doubleValue()
                        : Double.parseDouble(call.text(0)));
        Function.create(connection, PREFIX + "sum", new Sum(), 1, Function.FLAG_DETERMINISTIC);
    }

    /** SQLite works out a deterministic call with constant arguments once for a statement, which also suits the clock. */
    private void add(String name, Body body) throws SQLException {
        Function.create(connection, PREFIX + name, new Scalar(PREFIX + name, body), Function.FLAG_DETERMINISTIC);
    }

    private static final class Scalar extends Function {
        private final String name;
        private final Body body;

        Scalar(String name, Body body) {
            this.name = name;
            this.body = body;
        }

        @Override
        protected void xFunc() throws SQLException {
            List<Object> arguments = new ArrayList<>();
            for (int i = 0; i < args(); i++) {
                switch (value_type(i)) {
                    case Codes.SQLITE_NULL -> {
                        result();
                        return;
                    }
                    case Codes.SQLITE_INTEGER -> arguments.add(value_long(i));
                    case Codes.SQLITE_FLOAT -> arguments.add(value_double(i));
                    default -> arguments.add(value_text(i));
                }
            }
            try {
                answer(body.apply(new Call(arguments)));
            } catch (RuntimeException e) {
                // The JDK's messages quote what they were given.
                error(name + ": "
                        + (e instanceof Refusal
                                ? e.getMessage()
                                : "a value is unfit (" + e.getClass().getSimpleName() + ")"));
            }
        }

        private void answer(Object value) throws SQLException {
            if (value instanceof Double real) {
                result(real);
            } else if (value instanceof Long whole) {
                result(whole.longValue());
            } else if (value instanceof Boolean truth) {
                result(truth ? 1 : 0);
            } else {
                result(value.toString());
            }
        }
    }

    /** The driver makes a copy of it for each group. */
    private static final class Sum extends Function.Window {
        private BigDecimal total = BigDecimal.ZERO;
        private long values;
        private long approximate;

        @Override
        protected void xStep() throws SQLException {
            count(1);
        }

        @Override
        protected void xInverse() throws SQLException {
            count(-1);
        }

        private void count(int sign) throws SQLException {
            if (value_type(0) != Codes.SQLITE_NULL) {
                Number value =
                        value_type(0) == Codes.SQLITE_INTEGER ? (Number) value_long(0) : (Number) value_double(0);
                total = total.add(SqliteDecimals.value(value).multiply(BigDecimal.valueOf(sign)));
                values += sign;
                approximate += SqliteDecimals.isExact(value) ? 0 : sign;
            }
        }

        @Override
        protected void xValue() throws SQLException {
            try {
                Number sum = SqliteDecimals.result(total, approximate == 0);
                if (values == 0) {
                    result();
                } else if (sum instanceof Double) {
                    result(sum.doubleValue());
                } else {
                    result(sum.longValue());
                }
            } catch (Refusal e) {
                error(PREFIX + "sum: " + e.getMessage());
            }
        }

        @Override
        protected void xFinal() throws SQLException {
            xValue();
        }
    }
}
