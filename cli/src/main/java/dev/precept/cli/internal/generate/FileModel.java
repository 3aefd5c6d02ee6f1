package dev.precept.cli.internal.generate;

import dev.precept.mapping.internal.declared.DeclaredClasses;
import dev.precept.mapping.internal.model.MappingModel;

/** Mapping files, as the frozen model and as the classes that they declare. */
public record FileModel(MappingModel model, DeclaredClasses classes) {}
