package dev.precept.boot.shop;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;

@Entity
@JsonTypeInfo(use = JsonTypeInfo.Id.CLASS)
public class Customer implements Coded, dev.precept.boot.billing.Payer {

    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    private Long id;

    @com.fasterxml.jackson.annotation.JsonProperty
    private String code;

    private Secret pin;

    public Customer(String code, Secret pin) {
        this.code = code;
        this.pin = pin;
    }

    public Long id() {
        return id;
    }

    public String code() {
        return code;
    }

    public Secret pin() {
        return pin;
    }
}
