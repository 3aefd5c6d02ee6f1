package dev.precept.boot.audit;

import org.springframework.data.repository.ListCrudRepository;

public interface Entries extends ListCrudRepository<dev.precept.boot.audit.Entry, Long> {}
