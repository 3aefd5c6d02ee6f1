package dev.precept.session.internal.lazy;

import java.util.AbstractMap;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** A lazy map. Java serialization writes its plain content instead. */
class LazyMap extends AbstractMap<Object, Object> implements LazyCollection {

    private static final long serialVersionUID = 1;

    private final transient Source source;

    LazyMap(Source source) {
        this.source = source;
    }

    @Override
    public Source source() {
        return source;
    }

    @SuppressWarnings("unchecked") // The source makes the content to fit.
    Map<Object, Object> content() {
        return (Map<Object, Object>) source.content();
    }

    @Override
    public int size() {
        return source.size();
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
        return content().containsKey(key);
    }

    @Override
    public @Nullable Object get(@Nullable Object key) {
        return content().get(key);
    }

    @Override
    public @Nullable Object put(Object key, Object value) {
        return content().put(key, value);
    }

    @Override
    public @Nullable Object remove(@Nullable Object key) {
        return content().remove(key);
    }

    @Override
    public Set<Map.Entry<Object, Object>> entrySet() {
        return content().entrySet();
    }

    Object writeReplace() {
        return content();
    }

    @SuppressWarnings("JdkObsolete") // It is the interface that entities declare.
    static final class Sorted extends LazyMap implements SortedMap<Object, Object> {

        private static final long serialVersionUID = 1;

        Sorted(Source source) {
            super(source);
        }

        @Override
        SortedMap<Object, Object> content() {
            return (SortedMap<Object, Object>) super.content();
        }

        @Override
        public @Nullable Comparator<? super Object> comparator() {
            return null;
        }

        @Override
        public SortedMap<Object, Object> subMap(Object from, Object to) {
            return content().subMap(from, to);
        }

        @Override
        public SortedMap<Object, Object> headMap(Object to) {
            return content().headMap(to);
        }

        @Override
        public SortedMap<Object, Object> tailMap(Object from) {
            return content().tailMap(from);
        }

        @Override
        public Object firstKey() {
            return content().firstKey();
        }

        @Override
        public Object lastKey() {
            return content().lastKey();
        }
    }
}
