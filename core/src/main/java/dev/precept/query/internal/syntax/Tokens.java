package dev.precept.query.internal.syntax;

import static java.util.Objects.requireNonNull;

import dev.precept.query.QueryException;
import dev.precept.query.QueryLimits;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.type.internal.Spelling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parsers' place among the tokens of one query, and how deeply they are nested there. */
final class Tokens {

    /** Words that end or join expressions. Every other keyword can also be a name, as {@code order} and {@code count} are. */
    private static final Set<String> RESERVED = Set.of(
            "select",
            "from",
            "where",
            "having",
            "join",
            "inner",
            "on",
            "with",
            "union",
            "intersect",
            "except",
            "set",
            "as",
            "and",
            "or",
            "not",
            "when",
            "then",
            "else",
            "by");

    private static final List<String> KEYWORDS = Stream.concat(
                    RESERVED.stream(),
                    Stream.of(
                            "update",
                            "delete",
                            "distinct",
                            "left",
                            "fetch",
                            "group",
                            "order",
                            "limit",
                            "offset",
                            "between",
                            "like",
                            "escape",
                            "member",
                            "instance",
                            "empty",
                            "null",
                            "desc",
                            "nulls"))
            .filter(word -> word.length() > 2)
            .toList();

    private final QueryText source;
    private final List<Token> tokens;
    private final @Nullable Map<String, ?> bound;
    private final int maxDepth;
    private int index;
    private int depth;

    Tokens(QueryText source, QueryLimits limits) {
        this(source, 0, null, limits);
    }

    Tokens(Fragment fragment, QueryLimits limits) {
        this(fragment.text(), fragment.start(), fragment.parameters(), limits);
    }

    private Tokens(QueryText source, int start, @Nullable Map<String, ?> bound, QueryLimits limits) {
        if (bound == null && source.text().length() > limits.maxLength()) {
            throw source.error(
                    limits.maxLength(),
                    "The query has " + source.text().length() + " characters, and the limit is " + limits.maxLength()
                            + ". Pass long lists as parameters, or raise the limit.");
        }
        this.source = source;
        this.tokens = Lexer.tokensOf(source, start);
        this.bound = bound;
        this.maxDepth = limits.maxDepth();
    }

    Token peek() {
        return peek(0);
    }

    Token peek(int ahead) {
        return tokens.get(Math.max(0, Math.min(index + ahead, tokens.size() - 1)));
    }

    int at() {
        return peek().at();
    }

    Token next() {
        Token token = peek();
        index++;
        return token;
    }

    /** Whether these keywords or symbols come next, in this order. */
    boolean sees(String... sequence) {
        for (int i = 0; i < sequence.length; i++) {
            if (!peek(i).is(sequence[i])) {
                return false;
            }
        }
        return true;
    }

    boolean accept(String... sequence) {
        boolean seen = sees(sequence);
        index += seen ? sequence.length : 0;
        return seen;
    }

    /** Reads one of the choices. */
    String expect(String... choices) {
        for (String choice : choices) {
            if (accept(choice)) {
                return choice;
            }
        }
        throw expected(
                Arrays.stream(choices).map(choice -> '"' + choice + '"').collect(Collectors.joining(" or ")),
                List.of(choices));
    }

    Name name(String what) {
        if (!peek().isName()) {
            throw expected(what);
        }
        Token token = next();
        return new Name(token.at(), token.text());
    }

    /** Whether a word comes next that can be a variable or an alias. */
    boolean seesName() {
        return peek().isName() && !RESERVED.contains(peek().keyword()) && !peek(1).is("by");
    }

    /** The parameter with this name or position, which in a fragment must be one of its own. */
    Node.Parameter parameter(int at, Object written) {
        Object key = bound == null ? written : bound.get(written.toString());
        if (key == null) {
            throw error(
                    at,
                    "This parameter has no value. Give it a name, and a value with bind()."
                            + Spelling.suggest(
                                    written.toString(), requireNonNull(bound).keySet()));
        }
        return new Node.Parameter(at, key);
    }

    <T> List<T> list(Supplier<T> item) {
        List<T> items = new ArrayList<>();
        do {
            items.add(item.get());
        } while (accept(","));
        return List.copyOf(items);
    }

    <T> T enclosed(Supplier<T> content) {
        expect("(");
        descend();
        T result = content.get();
        ascend(1);
        expect(")");
        return result;
    }

    /** Whatever makes the tree deeper passes here, which bounds the recursion of all that walks it. */
    void descend() {
        if (++depth > maxDepth) {
            throw error(
                    peek(-1).at(),
                    "The query is nested more than " + maxDepth + " levels deep. Flatten it, or raise the limit.");
        }
    }

    void ascend(int levels) {
        depth -= levels;
    }

    QueryException expected(String what) {
        return expected(what, KEYWORDS);
    }

    private QueryException expected(String what, List<String> choices) {
        Token found = peek();
        String seen = found.kind() == Token.Kind.END
                ? "the query ends here"
                : "found \"" + source.text().substring(found.at(), Math.min(found.end(), found.at() + 40)) + "\"";
        String hint = nearest(found, choices);
        // A misspelt keyword is often taken for an alias, so that the word after it is the first to be out of place.
        return error(
                found.at(),
                "Expected " + what + ", but " + seen + "."
                        + (hint.isEmpty() && index > 0 && found.isName() ? nearest(peek(-1), choices) : hint));
    }

    private static String nearest(Token token, List<String> choices) {
        boolean candidate =
                token.kind() == Token.Kind.WORD && token.text().length() > 3 && !KEYWORDS.contains(token.keyword());
        return candidate ? Spelling.suggest(token.text(), choices) : "";
    }

    QueryException error(int at, String message) {
        return source.error(at, message);
    }
}
