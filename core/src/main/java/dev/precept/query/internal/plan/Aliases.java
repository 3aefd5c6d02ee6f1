package dev.precept.query.internal.plan;

import dev.precept.sql.QualifiedName;
import dev.precept.sql.internal.From;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;

/** Hands out the table aliases of one statement, and notes which tables the statement reads. */
public final class Aliases {

    private final Set<QualifiedName> tables = new LinkedHashSet<>();
    private int count;

    public From.Named table(QualifiedName name) {
        tables.add(name);
        return new From.Named(name, next());
    }

    public String next() {
        return "t" + count++;
    }

    public Set<QualifiedName> tables() {
        return Collections.unmodifiableSet(tables);
    }
}
