package dev.precept.mapping;

/**
 * A source of mappings other than annotations. What it leaves unsaid takes Doctrine's defaults. A lambda is a mapping in code:
 *
 * <pre>{@code
 * MappingDriver driver = classes -> {
 *     ClassDeclaration bug = classes.entity(Bug.class).table("bugs");
 *     bug.id("id").generated(FieldDeclaration.Strategy.AUTO);
 *     bug.field("title").length(80);
 *     bug.manyToOne("reporter").joinColumn("reporter_id").nullable(false);
 * };
 * }</pre>
 */
@FunctionalInterface
public interface MappingDriver {
    /**
     * Declares the driver's classes. It is called once for each entity manager that has the driver.
     *
     * @throws MappingException if its source is faulty
     */
    void load(Declarations classes);
}
