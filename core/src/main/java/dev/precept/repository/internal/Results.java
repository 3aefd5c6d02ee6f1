package dev.precept.repository.internal;

import dev.precept.Query;
import dev.precept.query.Keyset;
import dev.precept.query.KeysetPage;
import dev.precept.query.QueryException;
import dev.precept.query.SortKey;
import dev.precept.repository.InvalidSortException;
import java.util.List;
import java.util.Objects;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.data.domain.KeysetScrollPosition;
import org.springframework.data.domain.OffsetScrollPosition;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.ScrollPosition;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.SliceImpl;
import org.springframework.data.domain.Sort;
import org.springframework.data.domain.Window;
import org.springframework.data.support.PageableExecutionUtils;

/** Runs one query, once, in one of Spring Data's shapes. */
final class Results<T> {

    static final int ALL = Integer.MAX_VALUE;

    private final Query<T> query;
    private final MethodOptions options;
    private final Sort sort;
    private final int max;
    private List<String> tieBreakers = List.of();
    private LongSupplier count;

    /** The maximum cuts the results before any page is taken from them. */
    Results(Query<T> query, MethodOptions options, Sort sort, int max) {
        this.query = query;
        this.options = options;
        this.sort = sort;
        this.max = max;
        this.count = query::getResultCount;
        options.checkAllowed(sort);
        if (sort.isSorted()) {
            try {
                query.addOrder(keysOf(sort)).getSql();
            } catch (QueryException e) {
                throw new InvalidSortException(String.valueOf(e.getMessage()), e);
            }
        }
    }

    static SortKey[] keysOf(Sort sort) {
        return sort.stream()
                .map(order -> new SortKey(
                        order.getProperty(),
                        order.isDescending(),
                        order.isIgnoreCase(),
                        switch (order.getNullHandling()) {
                            case NATIVE -> SortKey.Nulls.DEFAULT;
                            case NULLS_FIRST -> SortKey.Nulls.FIRST;
                            case NULLS_LAST -> SortKey.Nulls.LAST;
                        }))
                .toArray(SortKey[]::new);
    }

    /** Without a total order, a database may show one row on two pages and another on none. */
    Results<T> breakingTiesBy(List<String> paths) {
        tieBreakers = paths;
        return this;
    }

    Results<T> countedBy(LongSupplier counter) {
        count = counter;
        return this;
    }

    /** Compiles the query with its options, and with the keys that it may be sorted by. */
    void check() {
        List<String> sortable = Objects.requireNonNullElse(options.sortable(), List.of());
        query.addOrder(sortable.stream().map(SortKey::asc).toArray(SortKey[]::new))
                .getSql();
    }

    void checkUnsorted() {
        query.getSql();
    }

    @Nullable
    T one() {
        return range(0, ALL).getSingleResultOrNull();
    }

    List<T> list(Pageable pageable) {
        return range(pageable, 0).getResultList();
    }

    Stream<T> stream(Pageable pageable) {
        return range(pageable, 0).getResultStream();
    }

    Page<T> page(Pageable pageable) {
        return PageableExecutionUtils.getPage(
                list(pageable), pageable, () -> max == ALL ? count.getAsLong() : Math.min(max, count.getAsLong()));
    }

    Slice<T> slice(Pageable pageable) {
        List<T> found = range(pageable, 1).getResultList();
        boolean more = pageable.isPaged() && found.size() > pageable.getPageSize();
        return new SliceImpl<>(more ? found.subList(0, pageable.getPageSize()) : found, pageable, more);
    }

    /** Without a page, the maximum is the size of the window. */
    Window<T> window(ScrollPosition position, Pageable pageable) {
        int size = Math.min(pageable.isPaged() ? pageable.getPageSize() : max, ALL - 1);
        if (position instanceof KeysetScrollPosition keyset) {
            KeysetPage<T> page = query.getPage(new Keyset(keyset.getKeys(), keyset.scrollsBackward()), size);
            return Window.from(
                    page.results(),
                    index -> ScrollPosition.of(page.keys().get(index), keyset.getDirection()),
                    page.hasMore());
        }
        long first = position.isInitial() ? 0 : ((OffsetScrollPosition) position).getOffset() + 1;
        List<T> found =
                ordered().setFirstResult(checked(first)).setMaxResults(size + 1).getResultList();
        return Window.from(
                found.subList(0, Math.min(size, found.size())),
                OffsetScrollPosition.positionFunction(first),
                found.size() > size);
    }

    private Query<T> range(Pageable pageable, int extra) {
        if (pageable.isUnpaged()) {
            return range(0, ALL);
        }
        ordered();
        return range(checked(pageable.getOffset()), (long) pageable.getPageSize() + extra);
    }

    private Query<T> range(int first, long size) {
        int taken = (int) Math.min(size, max == ALL ? ALL : Math.max(0, max - first));
        return taken == ALL
                ? query.setFirstResult(first)
                : query.setFirstResult(first).setMaxResults(taken);
    }

    private Query<T> ordered() {
        return query.addOrder(tieBreakers.stream()
                .filter(path -> sort.getOrderFor(path) == null)
                .map(SortKey::asc)
                .toArray(SortKey[]::new));
    }

    private static int checked(long offset) {
        if (offset > ALL) {
            throw new InvalidDataAccessApiUsageException(
                    "A page cannot start after result " + ALL + ". Scroll by keyset instead.");
        }
        return (int) offset;
    }
}
