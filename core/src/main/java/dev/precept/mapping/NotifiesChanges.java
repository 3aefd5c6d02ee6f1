package dev.precept.mapping;

/** An entity that reports its own changes, under {@link ChangeTrackingPolicy#NOTIFY}. */
public interface NotifiesChanges {

    /** Called when the entity becomes managed. Keep the listener in a transient field, and run it on each change. */
    void setChangeListener(Runnable listener);
}
