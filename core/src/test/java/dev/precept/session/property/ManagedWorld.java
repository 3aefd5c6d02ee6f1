package dev.precept.session.property;

import dev.precept.EntityManager;
import dev.precept.session.property.Market.Thing;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.springframework.util.ClassUtils;

/** Runs steps through an entity manager. */
final class ManagedWorld implements World {

    private final EntityManager em;
    private final Map<Integer, Thing> created = new HashMap<>();
    private final Set<Integer> createdInThisUnit = new HashSet<>();

    ManagedWorld(EntityManager em) {
        this.em = em;
    }

    void unitEnded() {
        createdInThisUnit.clear();
    }

    @Override
    public <T extends Thing> T get(Class<T> type, int uid) {
        Thing first = created.get(uid);
        return createdInThisUnit.contains(uid) ? type.cast(first) : em.find(type, em.getIdentifier(first));
    }

    @Override
    public <T extends Thing> T reference(Class<T> type, int uid) {
        Thing first = created.get(uid);
        return type.cast(
                createdInThisUnit.contains(uid)
                        ? first
                        : em.getReference(ClassUtils.getUserClass(first), em.getIdentifier(first)));
    }

    @Override
    public void persist(Thing thing) {
        expect(thing);
        em.persist(thing);
    }

    @Override
    public void expect(Thing thing) {
        created.put(thing.uid, thing);
        createdInThisUnit.add(thing.uid);
    }

    @Override
    public void remove(Thing thing) {
        em.remove(thing);
    }

    @Override
    public void flush() {
        em.flush();
    }

    @Override
    public void keep(Thing thing) {
        em.persist(thing);
    }
}
