package dev.precept.benchmarks.contenders;

import dev.precept.benchmarks.model.Item;
import dev.precept.benchmarks.model.Line;
import java.util.List;
import org.springframework.data.repository.Repository;

/** The repository that both ORMs implement. */
interface ItemFinders extends Repository<Item, Long> {

    List<Item> findBySku(String sku);

    List<Line> findLinesBy();
}
