package dev.precept.query.internal.syntax;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads constants and parameters. */
final class LiteralParser {

    private static final Pattern NUMBER = Pattern.compile("([-+]?[\\d.]+(?:e[-+]?\\d{1,3})?)(l|f|d|bd|bi|)");
    private static final int MAX_DIGITS = 200;

    private final Tokens tokens;
    private int barePositions;
    private boolean numberedPositions;

    LiteralParser(Tokens tokens) {
        this.tokens = tokens;
    }

    /** The constant or parameter that comes next, if one does. */
    @Nullable
    Node next() {
        Token token = tokens.peek();
        if (token.kind() == Token.Kind.STRING) {
            return Node.Literal.of(token.at(), tokens.next().text());
        }
        if (token.kind() == Token.Kind.NUMBER) {
            return number(token.at(), "");
        }
        if (tokens.accept("null")) {
            return new Node.Literal(token.at(), null, Object.class);
        }
        if (tokens.accept("true") || tokens.accept("false")) {
            return Node.Literal.of(token.at(), token.is("true"));
        }
        if (tokens.accept("{")) {
            Node time = time(tokens.expect("d", "t", "ts"));
            tokens.expect("}");
            return time;
        }
        boolean typed = token.is("date") || token.is("time") || token.is("timestamp");
        return typed && tokens.peek(1).kind() == Token.Kind.STRING
                ? time(tokens.next().keyword())
                : parameter();
    }

    Node.@Nullable Parameter parameter() {
        Token token = tokens.peek();
        if (token.kind() == Token.Kind.NAMED_PARAMETER) {
            return tokens.parameter(token.at(), tokens.next().text());
        }
        if (token.kind() != Token.Kind.POSITIONAL_PARAMETER) {
            return null;
        }
        String digits = tokens.next().text();
        if (digits.length() > 9) {
            throw tokens.error(token.at(), "This position is too large for a parameter.");
        }
        numberedPositions |= !digits.isEmpty();
        int position = digits.isEmpty() ? ++barePositions : Integer.parseInt(digits);
        if (numberedPositions && barePositions > 0) {
            throw tokens.error(token.at(), "Give a position to every question mark, as in ?1, or to none.");
        }
        return tokens.parameter(token.at(), position);
    }

    Node number(int at, String sign) {
        String written = tokens.next().text();
        Matcher parts = NUMBER.matcher(sign + written.toLowerCase(Locale.ROOT).replace("_", ""));
        if (written.length() > MAX_DIGITS || !parts.matches()) {
            throw tokens.error(at, "\"" + written + "\" is not a number that a query can hold.");
        }
        BigDecimal value = new BigDecimal(parts.group(1));
        String suffix = parts.group(2);
        boolean whole = !parts.group(1).contains(".") && !parts.group(1).contains("e");
        if (suffix.equals("f") || suffix.equals("d") || suffix.equals("bd") || (!whole && suffix.isEmpty())) {
            Class<?> type = suffix.equals("f") ? Float.class : suffix.equals("bd") ? BigDecimal.class : Double.class;
            // Written without a fraction, it would be divided as an integer.
            return new Node.Literal(at, value.scale() > 0 ? value : value.setScale(1, RoundingMode.UNNECESSARY), type);
        }
        if (!whole) {
            throw tokens.error(at, "\"" + written + "\" has the suffix of an integer, but is not one.");
        }
        BigInteger integer = value.toBigInteger();
        if (suffix.equals("bi") || integer.bitLength() >= Long.SIZE) {
            return Node.Literal.of(at, integer);
        }
        return suffix.equals("l") || integer.bitLength() >= Integer.SIZE
                ? Node.Literal.of(at, integer.longValue())
                : Node.Literal.of(at, integer.intValue());
    }

    private Node time(String kind) {
        if (tokens.peek().kind() != Token.Kind.STRING) {
            throw tokens.expected("a date or time in quotes");
        }
        Token token = tokens.next();
        try {
            return Node.Literal.of(
                    token.at(),
                    switch (kind) {
                        case "d", "date" -> LocalDate.parse(token.text());
                        case "t", "time" -> LocalTime.parse(token.text());
                        default -> LocalDateTime.parse(token.text().replace(' ', 'T'));
                    });
        } catch (DateTimeParseException e) {
            throw tokens.error(
                    token.at(),
                    "This is not a valid date or time. Write it as in '2024-12-31 23:59:00', or one half of that.");
        }
    }
}
