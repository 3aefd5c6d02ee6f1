package dev.precept.boot.shop;

import dev.precept.EntityManager;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** An application as a user would write it. Run as a program, it prints what it has stored and read. */
@SpringBootApplication
public class Shop {

    public static void main(String[] arguments) {
        try (var context = SpringApplication.run(Shop.class, arguments)) {
            Orders orders = context.getBean(Orders.class);
            long id = orders.save(new Order("o", new Customer("c", new Secret("1234"))))
                    .id();
            System.out.println("Read "
                    + orders.findById(id).orElseThrow().getCustomer().pin().text() + " with "
                    + context.getBeansOfType(EntityManager.class).size() + " managers");
        }
    }
}
