package dev.telestion.config;

import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Shared JSON values as if they were one's own. Only the objects and arrays that are changed get
 * copied, so a large table costs a hundred members little more than one.
 */
public final class PrivateView {
  private PrivateView() {}

  public static Map<String, @Nullable Object> of(Map<String, @Nullable Object> shared) {
    return new ObjectView(shared);
  }

  public static boolean isOne(Object value) {
    return value instanceof ObjectView || value instanceof ArrayView;
  }

  /** A view is kept, so that a change to it is there at the next look. */
  private static <K> @Nullable Object viewOf(
      @Nullable Object value, K place, Map<K, Object> views) {
    Map<String, @Nullable Object> object = JsonValues.asObject(value);
    if (object != null) {
      return views.computeIfAbsent(place, unused -> new ObjectView(object));
    }
    return value instanceof List<?> array
        ? views.computeIfAbsent(place, unused -> new ArrayView(array))
        : SpelledNumber.plain(value);
  }

  private static final class ObjectView extends AbstractMap<String, @Nullable Object> {
    private final Map<String, @Nullable Object> shared;
    private final Map<String, Object> views = new ConcurrentHashMap<>(0);
    private volatile @Nullable Map<String, @Nullable Object> own;

    ObjectView(Map<String, @Nullable Object> shared) {
      this.shared = shared;
    }

    private synchronized Map<String, @Nullable Object> own() {
      if (own == null) {
        own = new LinkedHashMap<>(this);
      }
      return own;
    }

    private Map<String, @Nullable Object> current() {
      Map<String, @Nullable Object> changed = own;
      return changed != null ? changed : shared;
    }

    @Override
    public @Nullable Object get(Object key) {
      return own == null && key instanceof String name
          ? viewOf(shared.get(name), name, views)
          : current().get(key);
    }

    @Override
    public boolean containsKey(Object key) {
      return current().containsKey(key);
    }

    @Override
    public @Nullable Object put(String key, @Nullable Object value) {
      return own().put(key, value);
    }

    @Override
    public @Nullable Object remove(Object key) {
      return own().remove(key);
    }

    @Override
    public Set<Entry<String, @Nullable Object>> entrySet() {
      return new AbstractSet<>() {
        @Override
        public int size() {
          return current().size();
        }

        @Override
        public Iterator<Entry<String, @Nullable Object>> iterator() {
          return own != null ? own().entrySet().iterator() : new SharedEntries();
        }
      };
    }

    private final class SharedEntries implements Iterator<Entry<String, @Nullable Object>> {
      private final Iterator<String> keys = shared.keySet().iterator();
      private String last = "";

      @Override
      public boolean hasNext() {
        return keys.hasNext();
      }

      @Override
      public Entry<String, @Nullable Object> next() {
        last = keys.next();
        return new SimpleEntry<>(last, get(last)) {
          @Override
          public @Nullable Object setValue(@Nullable Object value) {
            put(getKey(), value);
            return super.setValue(value);
          }
        };
      }

      @Override
      public void remove() {
        own().remove(last);
      }
    }
  }

  private static final class ArrayView extends AbstractList<@Nullable Object>
      implements RandomAccess {
    private final List<?> shared;
    private final Map<Integer, Object> views = new ConcurrentHashMap<>(0);
    private volatile @Nullable List<@Nullable Object> own;

    ArrayView(List<?> shared) {
      this.shared = shared;
    }

    private synchronized List<@Nullable Object> own() {
      if (own == null) {
        own = new ArrayList<>(this);
      }
      return own;
    }

    @Override
    public int size() {
      return own == null ? shared.size() : own().size();
    }

    @Override
    public @Nullable Object get(int index) {
      return own == null ? viewOf(shared.get(index), index, views) : own().get(index);
    }

    @Override
    public @Nullable Object set(int index, @Nullable Object value) {
      return own().set(index, value);
    }

    @Override
    public void add(int index, @Nullable Object value) {
      own().add(index, value);
    }

    @Override
    public @Nullable Object remove(int index) {
      return own().remove(index);
    }
  }
}
