package dev.precept.tracker.secrets;

/** Text that is encrypted in the database, and kept out of logs. */
public record Secret(String text) {

    @Override
    public String toString() {
        return "(secret)";
    }
}
