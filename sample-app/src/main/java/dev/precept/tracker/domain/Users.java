package dev.precept.tracker.domain;

import java.util.List;
import org.springframework.data.repository.ListCrudRepository;

/** A plain Spring Data interface is enough. */
public interface Users extends ListCrudRepository<User, Long> {

    List<User> findByOrderByName();
}
