package dev.precept.query.internal.translate;

import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.query.QueryException;
import dev.precept.query.QueryRewriter;
import dev.precept.query.internal.plan.Aliases;
import dev.precept.query.internal.plan.Request;
import dev.precept.query.internal.syntax.Fragment;
import dev.precept.query.internal.syntax.QueryText;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.QuerySyntax;
import dev.precept.sql.internal.RenderedSql;
import dev.precept.sql.internal.SqlStatement;
import dev.precept.type.internal.Codec;
import java.util.List;
import java.util.Map;

/** The state of one query's translation, and its parts, which call each other as the tree nests. */
final class Translation {

    final Environment environment;
    final Request request;
    final QuerySyntax syntax;
    final Aliases aliases;
    final Rewriting rewriting;
    final Paths paths = new Paths(this);
    final Joins joins = new Joins(this);
    final Constants constants = new Constants(this);
    final Placeholders placeholders = new Placeholders(this);
    final Expressions expressions = new Expressions(this);
    final Conditions conditions = new Conditions(this);
    final Functions functions = new Functions(this);
    final EntityFunctions entityFunctions = new EntityFunctions(this);
    final Aggregates aggregates = new Aggregates(this);
    final Storage storage = new Storage(this);
    final Growth growth = new Growth(this);
    final Subqueries subqueries = new Subqueries(this);
    final LooseTypes looseTypes;
    private QueryText text;
    Scope scope = new Scope(null);

    Translation(Environment environment, Request request, Aliases aliases, List<QueryRewriter> rewriters) {
        this.aliases = aliases;
        this.rewriting = new Rewriting(this, rewriters);
        this.environment = environment;
        this.request = request;
        this.syntax = environment.dialect().queries();
        this.looseTypes = new LooseTypes(syntax);
        this.text = new QueryText(request.source().text());
    }

    MappingModel model() {
        return environment.model();
    }

    Codec codec(Class<?> builtIn) {
        return environment.codecs().of(builtIn);
    }

    Value.Scalar scalar(Expr sql, Class<?> type) {
        return new Value.Scalar(sql, environment.codecs().find(type), true);
    }

    RenderedSql render(SqlStatement statement) {
        return environment.dialect().render(statement);
    }

    Fragment append(String addition, Map<String, ?> parameters) {
        Fragment fragment = text.followedBy(addition, parameters);
        text = fragment.text();
        return fragment;
    }

    QueryException error(int at, String message) {
        return text.error(at, rewriting.subjectAt(at) == null ? message : "In what a rewriter has added: " + message);
    }
}
