package dev.precept.benchmarks.model;

import java.math.BigDecimal;

/** A projection of an item. */
public record Line(long id, String name, BigDecimal price) {

    public long digest() {
        return id + name.length() + price.signum();
    }
}
