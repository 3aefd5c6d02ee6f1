package dev.precept.session.internal;

/**
 * The filter values under which an entity was last read or referred to.
 *
 * @param writes how often its unit of work had written by then
 */
record Sight(FilterValues values, Kind kind, long writes) {

    enum Kind {
        /** Its row passed the filters. */
        SHOWN,
        /** It came in a way that does not tell. */
        MET,
        /** The application gave its id, so no foreign key vouches for it. */
        NAMED,
        /** One of its collections has since been loaded under other values. */
        MIXED
    }

    Sight as(Kind other) {
        return new Sight(values, other, writes);
    }

    /** Whether all that the entity has loaded is what these values would show. */
    boolean fits(FilterValues other) {
        return kind != Kind.MIXED && values.agreesWith(other);
    }
}
