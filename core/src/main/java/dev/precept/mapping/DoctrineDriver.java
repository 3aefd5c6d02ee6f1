package dev.precept.mapping;

import dev.precept.mapping.internal.files.ClassReader;

/** Reads Doctrine's XML and YAML mapping files, in any mixture. Immutable and thread-safe. */
public final class DoctrineDriver extends FileDriver {
    /** A driver for the files that end in {@code .orm} or {@code .dcm} and then {@code .xml}, {@code .yml} or {@code .yaml}, unless others are named. */
    public DoctrineDriver(MappingFiles files) {
        super(files, ".orm.xml", ".dcm.xml", ".orm.yml", ".dcm.yml", ".orm.yaml", ".dcm.yaml");
    }

    /** A driver for the files in these {@linkplain MappingFiles locations}. */
    public static DoctrineDriver of(String... locations) {
        return new DoctrineDriver(MappingFiles.in(locations));
    }

    @Override
    protected void read(Source file, Declarations classes) {
        ClassReader.read(file, classes);
    }
}
