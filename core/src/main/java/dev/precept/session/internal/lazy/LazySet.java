package dev.precept.session.internal.lazy;

import java.util.AbstractSet;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Set;
import java.util.SortedSet;
import java.util.Spliterator;
import org.jspecify.annotations.Nullable;

/** A lazy set. Java serialization writes its plain content instead. */
class LazySet extends AbstractSet<Object> implements LazyCollection {

    private static final long serialVersionUID = 1;

    private final transient Source source;

    LazySet(Source source) {
        this.source = source;
    }

    @Override
    public Source source() {
        return source;
    }

    @SuppressWarnings("unchecked") // The source makes the content to fit.
    Set<Object> content() {
        return (Set<Object>) source.content();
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
    public boolean add(Object element) {
        return source.add(element);
    }

    @Override
    public boolean remove(@Nullable Object element) {
        return content().remove(element);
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
    public Spliterator<Object> spliterator() {
        return content().spliterator();
    }

    @Override
    public Object[] toArray() {
        return content().toArray();
    }

    Object writeReplace() {
        return content();
    }

    @SuppressWarnings("JdkObsolete") // It is the interface that entities declare.
    static final class Sorted extends LazySet implements SortedSet<Object> {

        private static final long serialVersionUID = 1;

        Sorted(Source source) {
            super(source);
        }

        @Override
        SortedSet<Object> content() {
            return (SortedSet<Object>) super.content();
        }

        @Override
        public @Nullable Comparator<? super Object> comparator() {
            return null;
        }

        @Override
        public SortedSet<Object> subSet(Object from, Object to) {
            return content().subSet(from, to);
        }

        @Override
        public SortedSet<Object> headSet(Object to) {
            return content().headSet(to);
        }

        @Override
        public SortedSet<Object> tailSet(Object from) {
            return content().tailSet(from);
        }

        @Override
        public Object first() {
            return content().first();
        }

        @Override
        public Object last() {
            return content().last();
        }
    }
}
