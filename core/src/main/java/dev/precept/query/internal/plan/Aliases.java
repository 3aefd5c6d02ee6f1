package dev.precept.query.internal.plan;

import dev.precept.sql.QualifiedName;
import dev.precept.sql.internal.From;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** Hands out the table aliases of one statement, and notes which tables the statement reads. */
public final class Aliases {

    private final Set<QualifiedName> tables;
    private final Set<QualifiedName> repeated;
    private final AtomicInteger count;
    private final Screen screen;

    public Aliases() {
        this(Screen.NONE);
    }

    public Aliases(Screen screen) {
        this(new LinkedHashSet<>(), new HashSet<>(), new AtomicInteger(), screen);
    }

    private Aliases(Set<QualifiedName> tables, Set<QualifiedName> repeated, AtomicInteger count, Screen screen) {
        this.tables = tables;
        this.repeated = repeated;
        this.count = count;
        this.screen = screen;
    }

    /** The filters for the entities that get their aliases here. */
    public Screen screen() {
        return screen;
    }

    /** For a part of the same statement in which no filter holds. */
    public Aliases unfiltered() {
        return new Aliases(tables, repeated, count, Screen.NONE);
    }

    public From.Named table(QualifiedName name) {
        if (!tables.add(name)) {
            repeated.add(name);
        }
        return new From.Named(name, next());
    }

    public String next() {
        return "t" + count.getAndIncrement();
    }

    public Set<QualifiedName> tables() {
        return Collections.unmodifiableSet(tables);
    }

    /** Whether the statement reads the table under several aliases. */
    public boolean isRepeated(QualifiedName table) {
        return repeated.contains(table);
    }
}
