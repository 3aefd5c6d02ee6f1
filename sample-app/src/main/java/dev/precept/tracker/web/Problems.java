package dev.precept.tracker.web;

import dev.precept.repository.InvalidSortException;
import dev.precept.tracker.domain.RefusedException;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.servlet.ModelAndView;

/** Turns what a request can get wrong into a page that says so. */
@ControllerAdvice
class Problems {

    @ExceptionHandler
    ModelAndView missing(EmptyResultDataAccessException e) {
        return page(HttpStatus.NOT_FOUND, e.getMessage());
    }

    @ExceptionHandler
    ModelAndView badSort(InvalidSortException e) {
        return page(HttpStatus.BAD_REQUEST, e.getMessage());
    }

    @ExceptionHandler
    ModelAndView refused(RefusedException e) {
        return page(HttpStatus.UNPROCESSABLE_CONTENT, e.getMessage());
    }

    @ExceptionHandler(OptimisticLockingFailureException.class)
    ModelAndView conflict() {
        return page(HttpStatus.CONFLICT, "Someone changed this bug at the same moment. Look at it again.");
    }

    private static ModelAndView page(HttpStatus status, @Nullable String explanation) {
        return new ModelAndView("error", status)
                .addObject("error", status.getReasonPhrase())
                .addObject("explanation", explanation);
    }
}
