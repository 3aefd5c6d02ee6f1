package dev.precept.query.internal.plan;

import dev.precept.sql.QualifiedName;
import dev.precept.sql.internal.From;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;

/** Hands out the table aliases of one statement, and notes which tables the statement reads. */
public final class Aliases {

    private final Set<QualifiedName> tables = new LinkedHashSet<>();
    private final Set<QualifiedName> repeated = new HashSet<>();
    private int count;

    public From.Named table(QualifiedName name) {
        if (!tables.add(name)) {
            repeated.add(name);
        }
        return new From.Named(name, next());
    }

    public String next() {
        return "t" + count++;
    }

    public Set<QualifiedName> tables() {
        return Collections.unmodifiableSet(tables);
    }

    /** Whether the statement reads the table under several aliases. */
    public boolean isRepeated(QualifiedName table) {
        return repeated.contains(table);
    }
}
