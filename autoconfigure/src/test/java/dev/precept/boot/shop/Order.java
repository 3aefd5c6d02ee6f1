package dev.precept.boot.shop;

import dev.precept.mapping.ColumnType;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.ArrayList;
import java.util.List;

@Entity
public class Order implements Coded {

    public record Extras(String giftNote) {}

    @Id
    @GeneratedValue
    private Long id;

    private String code;

    @ManyToOne(fetch = FetchType.LAZY, cascade = CascadeType.PERSIST)
    private Customer customer;

    @ElementCollection
    private List<String> items = new ArrayList<>(List.of("tea"));

    @ColumnType("json")
    private Extras extras = new Extras("Enjoy");

    public Order(String code, Customer customer) {
        this.code = code;
        this.customer = customer;
    }

    public Long id() {
        return id;
    }

    public Customer getCustomer() {
        return customer;
    }

    public List<String> getItems() {
        return items;
    }
}
