package dev.precept.tracker.domain;

/** A request that breaks one of the tracker's rules. Its message is for the user. */
public class RefusedException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    public RefusedException(String message) {
        super(message);
    }
}
