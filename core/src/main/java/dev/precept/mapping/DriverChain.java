package dev.precept.mapping;

import dev.precept.mapping.internal.declared.ChosenDeclarations;
import dev.precept.mapping.internal.declared.ClassNames;
import dev.precept.mapping.internal.draft.Faults;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * Leaves each package to one driver: a class is taken from the driver with the longest package around it, and what the others
 * say of it is passed over. Immutable: {@link #add} returns a longer copy.
 */
public final class DriverChain implements MappingDriver {
    private final Map<String, MappingDriver> drivers;

    private DriverChain(Map<String, MappingDriver> drivers) {
        this.drivers = drivers;
    }

    /** A chain that maps nothing. */
    public static DriverChain empty() {
        return new DriverChain(Map.of());
    }

    /** Gives a Java package or PHP namespace, with those below it, to a driver. The empty one stands for all that no other has. */
    public DriverChain add(String packageName, MappingDriver driver) {
        Map<String, MappingDriver> longer = new LinkedHashMap<>(drivers);
        if (longer.put(ClassNames.dotted(packageName), driver) != null) {
            throw new InvalidDataAccessApiUsageException(
                    "The chain has two drivers for \"" + packageName + "\". Keep one.");
        }
        return new DriverChain(longer);
    }

    @Override
    public void load(Declarations classes) {
        Faults faults = new Faults();
        for (MappingDriver driver : new LinkedHashSet<>(drivers.values())) {
            faults.attempt(() -> driver.load(new ChosenDeclarations(
                    classes, null, name -> driverOf(classes.javaName(name), classes) == driver)));
        }
        faults.stopIfAny();
    }

    private @Nullable MappingDriver driverOf(String className, Declarations classes) {
        return drivers.keySet().stream()
                .filter(name -> ClassNames.isIn(className, classes.javaName(name)))
                .max(Comparator.comparingInt(name -> classes.javaName(name).length()))
                .map(drivers::get)
                .orElse(null);
    }
}
