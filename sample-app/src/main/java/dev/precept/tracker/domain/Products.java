package dev.precept.tracker.domain;

import java.util.List;
import org.springframework.data.repository.ListCrudRepository;

/** The products. */
public interface Products extends ListCrudRepository<Product, Long> {

    List<Product> findByOrderByName();
}
