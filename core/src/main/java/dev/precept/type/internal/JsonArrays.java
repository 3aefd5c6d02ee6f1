package dev.precept.type.internal;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.TypeMismatchDataAccessException;

/** Flat JSON arrays, which must work without Jackson. */
final class JsonArrays {

    private static final Pattern ELEMENT =
            Pattern.compile("\\G\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([\\w.+-]++))\\s*+(?:,(?!\\s*+$)|$)");
    private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|(.))");

    private JsonArrays() {}

    static String write(List<?> values) {
        return values.stream().map(JsonArrays::element).collect(Collectors.joining(",", "[", "]"));
    }

    private static String element(@Nullable Object value) {
        // Exact numbers go in quotes, since MySQL would make doubles of them.
        if (value == null
                || value instanceof Boolean
                || (value instanceof Number number
                        && !(value instanceof BigDecimal || value instanceof BigInteger)
                        && Double.isFinite(number.doubleValue()))) {
            return String.valueOf(value);
        }
        StringBuilder json = new StringBuilder("\"");
        value.toString().chars().forEach(c -> {
            if (c < ' ') {
                json.append("\\u").append(HexFormat.of().toHexDigits((char) c));
            } else {
                json.append(c == '"' || c == '\\' ? "\\" : "").append((char) c);
            }
        });
        return json.append('"').toString();
    }

    /** The text of each element. */
    static List<@Nullable String> read(String json) {
        String array = json.strip();
        if (!array.startsWith("[") || !array.endsWith("]")) {
            throw malformed();
        }
        String content = array.substring(1, array.length() - 1).strip();
        List<@Nullable String> elements = new ArrayList<>();
        Matcher element = ELEMENT.matcher(content);
        for (int end = 0; end < content.length(); end = element.end()) {
            if (!element.find()) {
                throw malformed();
            }
            String bare = element.group(2);
            elements.add(bare == null ? unescape(element.group(1)) : bare.equals("null") ? null : bare);
        }
        return elements;
    }

    private static String unescape(String text) {
        return ESCAPE.matcher(text).replaceAll(escape -> {
            if (escape.group(1) != null) {
                return Matcher.quoteReplacement(String.valueOf((char) HexFormat.fromHexDigits(escape.group(1))));
            }
            int known = "bfnrt".indexOf(escape.group(2));
            return Matcher.quoteReplacement(known < 0 ? escape.group(2) : "\b\f\n\r\t".substring(known, known + 1));
        });
    }

    private static TypeMismatchDataAccessException malformed() {
        return new TypeMismatchDataAccessException(
                "A column read into an array holds something other than a flat JSON array.");
    }
}
