package dev.precept.boot.shop;

import dev.precept.repository.PreceptRepository;

public interface Orders extends PreceptRepository<Order, Long> {}
