package dev.precept.session.property;

import dev.precept.session.property.Market.Thing;

/** Where a step finds its things: in plain objects, or through an entity manager. */
interface World {

    <T extends Thing> T get(Class<T> type, int uid);

    /** A thing that is only to be referred to, and so need not be loaded. */
    <T extends Thing> T reference(Class<T> type, int uid);

    void persist(Thing thing);

    /** Notes a new thing that a cascade is to persist. */
    void expect(Thing thing);

    /** Persists a thing that may be stored already. */
    void keep(Thing thing);

    void remove(Thing thing);

    void flush();
}
