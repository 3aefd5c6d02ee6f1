package dev.precept.benchmarks.model;

import static java.util.Objects.requireNonNull;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A row of ordinary width. */
@Entity
public class Item {

    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    private @Nullable Long id;

    @Version
    private int version;

    private String name;
    private String sku;
    private BigDecimal price;
    private int quantity;
    private Instant created;
    private boolean active;

    @SuppressWarnings("NullAway.Init") // The ORMs fill the fields.
    protected Item() {}

    public Item(
            @Nullable Long id,
            int version,
            String name,
            String sku,
            BigDecimal price,
            int quantity,
            Instant created,
            boolean active) {
        this.id = id;
        this.version = version;
        this.name = name;
        this.sku = sku;
        this.price = price;
        this.quantity = quantity;
        this.created = created;
        this.active = active;
    }

    /** A new item, the same for the same number. */
    public static Item numbered(int number) {
        return new Item(
                null,
                0,
                "Item number " + number,
                "SKU-" + number,
                BigDecimal.valueOf(number * 7L, 2),
                number,
                Instant.ofEpochSecond(1_700_000_000L + number),
                number % 3 == 0);
    }

    /** Depends on every field that no workload changes while it reads. */
    public long digest() {
        return id() * 31 + name.length() + sku.length() + price.signum() + created.getEpochSecond() + (active ? 1 : 0);
    }

    public void restock() {
        quantity++;
    }

    public void stored(long newId, int newVersion) {
        id = newId;
        version = newVersion;
    }

    public long id() {
        return requireNonNull(id);
    }

    public int version() {
        return version;
    }

    public String name() {
        return name;
    }

    public String sku() {
        return sku;
    }

    public BigDecimal price() {
        return price;
    }

    public int quantity() {
        return quantity;
    }

    public Instant created() {
        return created;
    }

    public boolean active() {
        return active;
    }
}
