package dev.precept.session.internal.lazy;

import java.util.AbstractList;
import java.util.Iterator;
import java.util.List;
import java.util.ListIterator;
import java.util.Spliterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A lazy list. Java serialization writes its plain content instead. */
final class LazyList extends AbstractList<Object> implements LazyCollection {

    private static final long serialVersionUID = 1;

    private final transient Source source;

    LazyList(Source source) {
        this.source = source;
    }

    @Override
    public Source source() {
        return source;
    }

    @SuppressWarnings("unchecked") // The source makes the content to fit.
    private List<Object> content() {
        return (List<Object>) source.content();
    }

    @Override
    public int size() {
        return source.size();
    }

    @Override
    public boolean contains(@Nullable Object element) {
        return source.contains(element);
    }

    @Override
    public Object get(int index) {
        return source.get(index);
    }

    @Override
    public List<Object> subList(int from, int to) {
        return source.slice(from, to);
    }

    @Override
    public boolean add(Object element) {
        return source.add(element);
    }

    @Override
    public void add(int index, Object element) {
        content().add(index, element);
    }

    @Override
    public Object set(int index, Object element) {
        return content().set(index, element);
    }

    @Override
    public Object remove(int index) {
        return content().remove(index);
    }

    @Override
    public boolean removeIf(Predicate<? super Object> filter) {
        return content().removeIf(filter);
    }

    @Override
    public void clear() {
        content().clear();
    }

    @Override
    public Iterator<Object> iterator() {
        return content().iterator();
    }

    @Override
    public ListIterator<Object> listIterator(int index) {
        return content().listIterator(index);
    }

    @Override
    public Spliterator<Object> spliterator() {
        return content().spliterator();
    }

    @Override
    public Object[] toArray() {
        return content().toArray();
    }

    private Object writeReplace() {
        return content();
    }
}
