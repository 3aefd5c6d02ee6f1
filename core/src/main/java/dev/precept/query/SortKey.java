package dev.precept.query;

/**
 * A key to add to a query's order. It is looked up in the mapping and never becomes part of the query's text, so it may
 * come from a request. No row is lost where an association on its path is null.
 *
 * @param path a path from the selected entity or from a variable, or the alias of a selected item
 * @param descending whether the greatest value comes first
 * @param ignoreCase whether text is sorted in lower case
 * @param nulls where nulls go
 */
public record SortKey(String path, boolean descending, boolean ignoreCase, Nulls nulls) {

    /** Where nulls go. */
    public enum Nulls {
        /** Where the database puts them. */
        DEFAULT,
        /** Before all values. */
        FIRST,
        /** After all values. */
        LAST
    }

    /** The least value first. */
    public static SortKey asc(String path) {
        return new SortKey(path, false, false, Nulls.DEFAULT);
    }

    /** The greatest value first. */
    public static SortKey desc(String path) {
        return new SortKey(path, true, false, Nulls.DEFAULT);
    }

    /** This key without regard to letter case, if it is text. */
    public SortKey ignoringCase() {
        return new SortKey(path, descending, true, nulls);
    }

    /** This key with nulls before all values. */
    public SortKey nullsFirst() {
        return new SortKey(path, descending, ignoreCase, Nulls.FIRST);
    }

    /** This key with nulls after all values. */
    public SortKey nullsLast() {
        return new SortKey(path, descending, ignoreCase, Nulls.LAST);
    }
}
