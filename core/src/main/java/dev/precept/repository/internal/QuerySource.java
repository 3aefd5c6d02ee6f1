package dev.precept.repository.internal;

import dev.precept.Query;

/** A declared or named query, and how a method's arguments get into it. */
interface QuerySource {

    <R> Query<R> create(Class<R> resultClass);

    Bindings bindings();

    static QuerySource named(String name, Finder finder) {
        Bindings bindings = new Bindings(finder);
        bindings.complete(finder.entityManager.createNamedQuery(name));
        return new QuerySource() {
            @Override
            public <R> Query<R> create(Class<R> resultClass) {
                return finder.entityManager.createNamedQuery(name, resultClass);
            }

            @Override
            public Bindings bindings() {
                return bindings;
            }
        };
    }
}
