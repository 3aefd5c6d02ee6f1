package dev.precept.query;

import dev.precept.EntityManager;
import dev.precept.testing.TestManager;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Gives each class of tests the harbour's rows, which its tests leave as they are. */
abstract class OnHarbour {

    @RegisterExtension
    static final TestManager MANAGER = Harbour.manager()
            .with(builder -> builder.function(QueryFunction.of("int", Integer.class, "cast({0} as integer)")
                            .on("mariadb", "cast({0} as signed)")
                            .on("mysql", "cast({0} as signed)"))
                    .function(QueryFunction.withSyntax("shifted", Integer.class, call -> {
                        String value = call.argument();
                        String sign = call.expect("up", "down").equals("up") ? " + " : " - ";
                        return value + sign + (call.accept("by") ? call.argument() : "1");
                    }))
                    .function(QueryFunction.of("twice", Integer.class, "{0} + {0}"))
                    .namedQuery("ports", "select p.name from Port p order by p.id"));

    final EntityManager em = MANAGER.em();

    @BeforeAll
    static void fill() {
        Harbour.fill(MANAGER);
    }

    String text(String query) {
        return Harbour.text(em.createQuery(query).getResultList());
    }

    static void rolledBack(Runnable work) {
        Harbour.rolledBack(MANAGER, work);
    }
}
