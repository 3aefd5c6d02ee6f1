package dev.precept.boot.shop;

import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

@Service
public class Checkout {

    private final Orders orders;
    private final JdbcClient jdbc;

    Checkout(Orders orders, JdbcClient jdbc) {
        this.orders = orders;
        this.jdbc = jdbc;
    }

    @Transactional
    public void orderAndFail() {
        orders.saveAndFlush(new Order("o", null));
        throw new IllegalStateException("Orders seen: "
                + jdbc.sql("select count(*) from order_items").query(Long.class).single());
    }
}
