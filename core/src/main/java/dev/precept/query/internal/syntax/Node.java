package dev.precept.query.internal.syntax;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An expression or condition as it was written. Long runs of one operator are one node, so trees stay shallow. */
public sealed interface Node {

    /** Its offset in the text, or {@link QueryText#NOWHERE}. */
    int at();

    record Name(int at, String text) {}

    /**
     * Names with dots between them: a variable and its attributes, an entity, or a Java constant.
     *
     * @param base what the names follow, such as {@code treat(p as Student)}
     * @param optional whether it was written with {@code ?.}, so that it joins without dropping rows
     */
    record Path(int at, @Nullable Node base, List<Name> names, boolean optional) implements Node {

        /** A path that was not written in the text. */
        public static Path of(String dotted) {
            List<Name> names = Arrays.stream(dotted.split("\\.", -1))
                    .map(name -> new Name(QueryText.NOWHERE, name))
                    .toList();
            return new Path(QueryText.NOWHERE, null, names, true);
        }

        public String dotted() {
            return names.stream().map(Name::text).collect(Collectors.joining("."));
        }

        public Name last() {
            return names.get(names.size() - 1);
        }
    }

    /** A constant. A number with a fraction keeps its digits as a {@code BigDecimal}, whatever its type. */
    record Literal(int at, @Nullable Object value, Class<?> type) implements Node {
        public static Literal of(int at, Object value) {
            return new Literal(at, value, value.getClass());
        }
    }

    /** Its key is a name or an integer position. */
    record Parameter(int at, Object key) implements Node {}

    /** A built-in function, by its name in lower case. Those with a syntax of their own are brought into this form. */
    record Call(int at, String name, boolean distinct, List<Node> arguments) implements Node {
        public static Call of(int at, String name, Node... arguments) {
            return new Call(at, name, false, List.of(arguments));
        }
    }

    /** An application's function, which has written its SQL already. */
    record Custom(int at, String sql, List<Node> arguments, Class<?> type) implements Node {}

    record Over(int at, Node function, List<Node> partition, List<Statement.SortKey> order) implements Node {}

    record Cast(int at, Node operand, Name type, List<Integer> sizes) implements Node {}

    /** The element of a list or map under a key. */
    record Indexed(int at, Node collection, Node key) implements Node {}

    record Treat(int at, Node operand, Name entity) implements Node {}

    /** Operands with {@code + -}, or with {@code * / %}, between them. */
    record Arithmetic(int at, List<Node> operands, List<String> operators) implements Node {}

    record Case(
            int at,
            @Nullable Node operand,
            List<Node> tests,
            List<Node> results,
            @Nullable Node otherwise) implements Node {}

    record Tuple(int at, List<Node> parts) implements Node {}

    record Subquery(int at, Statement.Query query) implements Node {}

    record New(int at, Name type, List<Statement.Item> arguments) implements Node {}

    record Partial(int at, Path variable, List<Path> fields) implements Node {}

    /** A node that is true, false or unknown. */
    sealed interface Test extends Node {}

    record Junction(int at, boolean conjunction, List<Node> terms) implements Test {}

    record Not(int at, Node operand) implements Test {}

    record Comparison(int at, Node left, String operator, Node right) implements Test {}

    /** A comparison with the rows of a subquery. The operator is {@code in}, or ends in {@code all} or {@code any}. */
    record Quantified(int at, Node left, String operator, Statement.Query query) implements Test {}

    record Between(int at, Node operand, Node low, Node high) implements Test {}

    record Like(
            int at, Node operand, Node pattern, @Nullable Node escape, boolean ignoreCase) implements Test {}

    record In(int at, Node operand, List<Node> values) implements Test {}

    record IsNull(int at, Node operand) implements Test {}

    record IsEmpty(int at, Node collection) implements Test {}

    record MemberOf(int at, Node element, Node collection) implements Test {}

    record InstanceOf(int at, Node operand, List<Node> types) implements Test {}

    record Exists(int at, Statement.Query query) implements Test {}
}
