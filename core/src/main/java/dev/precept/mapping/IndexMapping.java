package dev.precept.mapping;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The draft of an index or unique constraint. Precept implements it. */
public interface IndexMapping {

    /** The attributes or columns as they were given, each with its direction if it has one. */
    List<String> columns();

    /** The stated name, or null if it is to be derived. */
    @Nullable
    String name();

    /** Names the index. The name takes the table's prefix. */
    IndexMapping name(String name);

    /** Whether it refuses two equal rows. */
    boolean isUnique();

    /** Says whether it refuses two equal rows. */
    IndexMapping unique(boolean unique);

    /** Limits the index to the rows that meet a condition, in SQL and in physical column names. */
    IndexMapping where(String condition);
}
