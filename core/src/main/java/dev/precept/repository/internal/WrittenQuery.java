package dev.precept.repository.internal;

import dev.precept.Query;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.data.expression.ValueEvaluationContextProvider;
import org.springframework.data.expression.ValueExpression;
import org.springframework.data.repository.query.ValueExpressionDelegate;

/** The text of a {@code @Query}, with Spring Data's additions to the language turned into parameters. */
final class WrittenQuery implements QuerySource {

    private static final String EXPRESSION = "[#$]\\{(?:[^{}]|\\{[^{}]*+})++}";

    private static final Pattern ADDITION = Pattern.compile(
            "'[^']*+'|--[^\\n]*+|(?<like>(?i:\\b(?:i?like))\\s++)?(?<before>%)?(?<!:)" + "(?:[:?](?<expression>"
                    + EXPRESSION
                    + ")|:(?<name>\\p{javaJavaIdentifierPart}++)|\\?(?<position>\\d{1,4}+))(?<after>%)?(?<escape>(?i:\\s++escape\\b))?");

    private final Finder finder;
    private final ValueExpressionDelegate expressions;
    private final Bindings bindings;
    private final boolean sql;
    private final String text;

    WrittenQuery(String written, boolean sql, Finder finder, ValueExpressionDelegate expressions) {
        this.finder = finder;
        this.expressions = expressions;
        this.bindings = new Bindings(finder);
        this.sql = sql;
        String entity = sql ? "{" + finder.entity.name() + "}" : finder.entity.name();
        this.text = ADDITION.matcher(written.replace("#{#entityName}", entity))
                .replaceAll(found -> Matcher.quoteReplacement(rewrite((Matcher) found)));
        bindings.complete(create(Object.class));
    }

    private String rewrite(Matcher found) {
        String before = Objects.requireNonNullElse(found.group("before"), "");
        String after = Objects.requireNonNullElse(found.group("after"), "");
        String like = Objects.requireNonNullElse(found.group("like"), "");
        boolean search = !like.isEmpty() && !(before + after).isEmpty();
        String expression = found.group("expression");
        String escape = Objects.requireNonNullElse(found.group("escape"), "");
        if (!search) {
            return expression == null
                    ? found.group()
                    : like + before + bindings.computed(evaluated(expression)) + after + escape;
        }
        Bindings.Source source = expression != null
                ? evaluated(expression)
                : bindings.argument(
                        found.group("name") != null
                                ? found.group("name")
                                : (Object) Integer.valueOf(found.group("position")));
        // A query that names its own escape character has taken the escaping upon itself.
        UnaryOperator<String> pattern =
                escape.isEmpty() ? value -> value.replaceAll("[!%_]", "!$0") : UnaryOperator.identity();
        return like
                + bindings.computed(arguments -> {
                    Object value = source.from(arguments);
                    return value == null ? null : before + pattern.apply(value.toString()) + after;
                })
                + (escape.isEmpty() ? " escape '!'" : escape);
    }

    private Bindings.Source evaluated(String written) {
        ValueExpression expression = expressions.parse(written);
        ValueEvaluationContextProvider contexts =
                expressions.createValueContextProvider(finder.signature.getParameters());
        bindings.useAll();
        return arguments ->
                expression.evaluate(contexts.getEvaluationContext(arguments, expression.getExpressionDependencies()));
    }

    @Override
    public <R> Query<R> create(Class<R> resultClass) {
        return sql
                ? finder.entityManager.createNativeQuery(text, resultClass)
                : finder.entityManager.createQuery(text, resultClass);
    }

    @Override
    public Bindings bindings() {
        return bindings;
    }
}
