package dev.precept.query.internal.plan;

import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.HiddenReference;
import dev.precept.sql.internal.Expr;

/** The filters that are on while one statement is compiled. */
public interface Screen {

    Screen NONE = new Screen() {
        @Override
        public boolean hides(EntityModel entity, Way way) {
            return false;
        }

        @Override
        public boolean spares(EntityModel entity, Way way) {
            return false;
        }

        @Override
        public Expr condition(EntitySource source, Way way) {
            return Expr.TRUE;
        }
    };

    /** How a statement comes to an entity's rows, which decides the filters that they must pass. */
    enum Way {
        DIRECT,
        /** Through a foreign key. */
        REFERENCE,
        /** To learn whether a reference is to be null. */
        PROBE,
        /** For the engine's own bookkeeping, to which no row is hidden. */
        UNFILTERED;

        public boolean obeys(HiddenReference policy) {
            return switch (this) {
                case DIRECT -> true;
                case REFERENCE -> policy != HiddenReference.FOLLOW;
                case PROBE -> policy == HiddenReference.NULL;
                case UNFILTERED -> false;
            };
        }
    }

    /** Whether a row of the entity or of a subclass may be hidden. */
    boolean hides(EntityModel entity, Way way);

    /** Whether a row may come this way although a filter hides it. */
    boolean spares(EntityModel entity, Way way);

    Expr condition(EntitySource source, Way way);
}
