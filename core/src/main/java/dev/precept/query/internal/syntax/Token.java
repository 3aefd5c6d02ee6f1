package dev.precept.query.internal.syntax;

import java.util.Locale;

/** A word, constant, parameter or symbol, from {@code at} up to {@code end}. Its text is without quotes or colon. */
public record Token(Kind kind, String text, int at, int end) {

    public enum Kind {
        WORD,
        /** A name in backticks, which is never a keyword. */
        QUOTED_WORD,
        STRING,
        NUMBER,
        NAMED_PARAMETER,
        /** Its text is the position, or empty for a bare question mark. */
        POSITIONAL_PARAMETER,
        SYMBOL,
        END
    }

    public boolean is(String keywordOrSymbol) {
        return (kind == Kind.WORD || kind == Kind.SYMBOL) && text.equalsIgnoreCase(keywordOrSymbol);
    }

    boolean isName() {
        return kind == Kind.WORD || kind == Kind.QUOTED_WORD;
    }

    /** The word or symbol in lower case, or nothing for any other token. */
    String keyword() {
        return kind == Kind.WORD || kind == Kind.SYMBOL ? text.toLowerCase(Locale.ROOT) : "";
    }
}
