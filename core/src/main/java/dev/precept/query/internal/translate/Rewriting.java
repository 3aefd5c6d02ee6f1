package dev.precept.query.internal.translate;

import dev.precept.mapping.ClassMetadata;
import dev.precept.query.BulkInterceptor;
import dev.precept.query.QueryRewriter;
import dev.precept.query.QueryTree;
import dev.precept.query.internal.plan.Slot;
import dev.precept.query.internal.syntax.Fragment;
import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Parser;
import dev.precept.query.internal.syntax.QueryText;
import dev.precept.query.internal.syntax.Statement;
import io.micrometer.observation.transport.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Hands the statements of one query to the rewriters. What they add is appended to the text, so that errors can point into it. */
final class Rewriting {

    /** What no row of an update or a delete may meet. */
    record Refusal(Node condition, Supplier<? extends RuntimeException> failure) {}

    final List<Refusal> refusals = new ArrayList<>(0);
    final List<BulkInterceptor> interceptors = new ArrayList<>(0);

    private final Translation query;
    private final List<QueryRewriter> rewriters;

    /** What {@code this} stands for, by the place at which each addition starts. */
    private final NavigableMap<Integer, Variable> subjects = new TreeMap<>();

    Rewriting(Translation query, List<QueryRewriter> rewriters) {
        this.query = query;
        this.rewriters = rewriters;
    }

    /** The first variable of the statement to which the text at this place was added, or null if it is the query's own. */
    @Nullable
    Variable subjectAt(int at) {
        Map.Entry<Integer, Variable> addition = subjects.floorEntry(at);
        return addition == null ? null : addition.getValue();
    }

    /** The statement's sources must be the declared ones of the current scope. Joins that are added are declared too. */
    Statement.Select select(Statement.Select select, boolean nested) {
        return subjectAt(select.at()) != null ? select : (Statement.Select) rewrite(select, nested);
    }

    Statement rewrite(Statement statement, boolean nested) {
        Statement current = statement;
        for (QueryRewriter rewriter : rewriters) {
            Tree tree = new Tree(current, nested);
            rewriter.rewrite(tree);
            current = tree.finish();
        }
        return current;
    }

    private final class Tree implements QueryTree {

        private final Variable subject = query.scope.declared.get(0);
        private final boolean nested;
        private final Map<String, Slot.Supplied> parameters = new HashMap<>();

        /** They wait until all parameters are bound. */
        private final List<Runnable> changes = new ArrayList<>();

        private Statement statement;
        private boolean finished;

        Tree(Statement statement, boolean nested) {
            this.statement = statement;
            this.nested = nested;
        }

        Statement finish() {
            finished = true;
            changes.forEach(Runnable::run);
            return statement;
        }

        @Override
        public Kind kind() {
            return statement instanceof Statement.Query
                    ? Kind.SELECT
                    : statement instanceof Statement.Update ? Kind.UPDATE : Kind.DELETE;
        }

        @Override
        public boolean isNested() {
            return nested;
        }

        @Override
        public String text() {
            return query.request.source().text();
        }

        @Override
        public @Nullable ClassMetadata entity() {
            return subject.entity == null ? null : query.environment.metadataOf(subject.entity.entity());
        }

        @Override
        public Map<String, ClassMetadata> variables() {
            Map<String, ClassMetadata> variables = new LinkedHashMap<>();
            for (Variable variable : query.scope.declared) {
                if (variable.name != null && variable.entity != null) {
                    variables.put(variable.name, query.environment.metadataOf(variable.entity.entity()));
                }
            }
            return variables;
        }

        @Override
        public List<String> assignedPaths() {
            return statement instanceof Statement.Update update
                    ? update.assignments().stream()
                            .map(assignment -> BulkTranslator.assignedPath(subject, assignment.path()))
                            .toList()
                    : List.of();
        }

        @Override
        public QueryTree where(String condition) {
            return later(() -> {
                Node added = parser(condition).wholeCondition();
                if (statement instanceof Statement.Select select) {
                    statement = new Statement.Select(
                            select.at(),
                            select.distinct(),
                            select.items(),
                            select.from(),
                            both(select.where(), added),
                            select.groupBy(),
                            select.having(),
                            select.tail());
                } else if (statement instanceof Statement.Update update) {
                    statement = new Statement.Update(
                            update.versioned(), update.target(), update.assignments(), both(update.where(), added));
                } else if (statement instanceof Statement.Delete delete) {
                    statement = new Statement.Delete(delete.target(), both(delete.where(), added));
                }
            });
        }

        private static Node both(@Nullable Node own, Node added) {
            return own == null ? added : new Node.Junction(own.at(), true, List.of(own, added));
        }

        @Override
        public QueryTree join(String joins) {
            require(kind() == Kind.SELECT, "a join");
            return later(() ->
                    parser(joins).wholeJoins().forEach(nested ? query.subqueries::declare : query.joins::declare));
        }

        @Override
        public QueryTree orderBy(String keys) {
            require(kind() == Kind.SELECT, "an order");
            return later(() -> {
                Statement.Select select = (Statement.Select) statement;
                Statement.Tail tail = select.tail();
                statement = select.with(new Statement.Tail(
                        Stream.concat(tail.orderBy().stream(), parser(keys).wholeSortKeys().stream())
                                .toList(),
                        tail.limit(),
                        tail.offset()));
            });
        }

        @Override
        public QueryTree set(String assignments) {
            require(kind() != Kind.SELECT, "an assignment");
            later(() -> {
                Statement.Update update = (Statement.Update) statement;
                statement = new Statement.Update(
                        update.versioned(),
                        update.target(),
                        Stream.concat(update.assignments().stream(), parser(assignments).wholeAssignments().stream())
                                .toList(),
                        update.where());
            });
            if (statement instanceof Statement.Delete delete) {
                statement = new Statement.Update(false, delete.target(), List.of(), delete.where());
            }
            return this;
        }

        @Override
        public QueryTree raiseVersion() {
            require(kind() == Kind.UPDATE, "a new version");
            return later(() -> {
                Statement.Update update = (Statement.Update) statement;
                statement = new Statement.Update(true, update.target(), update.assignments(), update.where());
            });
        }

        @Override
        public QueryTree refuse(String condition, Supplier<? extends RuntimeException> failure) {
            require(kind() != Kind.SELECT, "a refusal");
            return later(() -> refusals.add(new Refusal(parser(condition).wholeCondition(), failure)));
        }

        @Override
        public QueryTree intercept(BulkInterceptor interceptor) {
            require(kind() != Kind.SELECT, "an interceptor");
            return later(() -> interceptors.add(interceptor));
        }

        @Override
        public QueryTree bind(String parameter, Supplier<? extends @Nullable Object> value) {
            checkOpen();
            if (parameters.put(parameter, new Slot.Supplied(parameter, value)) != null) {
                throw query.error(QueryText.NOWHERE, "A rewriter binds the parameter :" + parameter + " twice.");
            }
            return this;
        }

        private void require(boolean fits, String addition) {
            if (!fits) {
                throw query.error(
                        QueryText.NOWHERE,
                        "A rewriter adds " + addition + " to a statement of the kind " + kind()
                                + ", which takes none. Check kind() first.");
            }
        }

        private QueryTree later(Runnable change) {
            checkOpen();
            changes.add(change);
            return this;
        }

        private void checkOpen() {
            if (finished) {
                throw new InvalidDataAccessApiUsageException(
                        "A query's tree can be changed only during the call that it is given to.");
            }
        }

        private Parser parser(String addition) {
            Fragment fragment = query.append(addition, parameters);
            subjects.put(fragment.start(), subject);
            return query.environment.parser(fragment);
        }
    }
}
