/** The pages and their forms. */
@NullMarked
package dev.precept.tracker.web;

import org.jspecify.annotations.NullMarked;
