package dev.precept.boot.audit;

import dev.precept.boot.shop.Secret;
import dev.precept.mapping.ColumnType;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;

@Entity
public class Entry {

    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    public Long id;

    @ColumnType("sealed")
    public Secret detail = new Secret("x");
}
