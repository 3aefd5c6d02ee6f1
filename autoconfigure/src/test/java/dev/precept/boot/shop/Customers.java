package dev.precept.boot.shop;

import java.util.List;
import java.util.Optional;
import org.springframework.data.repository.ListCrudRepository;

public interface Customers extends ListCrudRepository<Customer, Long>, Greetings {

    Optional<Customer> findByPin(Secret pin);

    List<String> codes();
}
