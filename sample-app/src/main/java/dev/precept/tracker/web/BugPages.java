package dev.precept.tracker.web;

import dev.precept.comments.Comments;
import dev.precept.query.Pager;
import dev.precept.tracker.domain.Bug;
import dev.precept.tracker.domain.Bugs;
import dev.precept.tracker.domain.Tracker;
import dev.precept.tracker.domain.User;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.web.PageableDefault;
import org.springframework.stereotype.Controller;
import org.springframework.ui.Model;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.PathVariable;

/** The pages that only read. They touch lazy associations freely: each is loaded for all rows of a page at once. */
@Controller
class BugPages {

    private final Tracker tracker;
    private final Bugs bugs;
    private final ObjectProvider<Comments> comments;

    BugPages(Tracker tracker, Bugs bugs, ObjectProvider<Comments> comments) {
        this.tracker = tracker;
        this.bugs = bugs;
        this.comments = comments;
    }

    @GetMapping("/")
    String dashboard(Model model) {
        model.addAttribute("perProduct", bugs.countOpenPerProduct());
        model.addAttribute("open", bugs.countByStatus(Bug.Status.OPEN));
        model.addAttribute("closed", bugs.countByStatus(Bug.Status.CLOSED));
        return "dashboard";
    }

    @GetMapping("/bugs")
    String list(@PageableDefault(sort = "created", direction = Sort.Direction.DESC) Pageable pageable, Model model) {
        if (pageable.getOffset() >= Integer.MAX_VALUE) {
            throw new EmptyResultDataAccessException("There is no such page.", 1);
        }
        Page<Bug> page = bugs.findAll(pageable);
        model.addAttribute("bugs", page.getContent());
        model.addAttribute("pager", new Pager(page.getNumber() + 1, page.getSize(), page.getTotalElements()));
        model.addAttribute("order", page.getSort().iterator().next());
        return "bugs";
    }

    @GetMapping("/bugs/{id}")
    String show(@PathVariable long id, Model model) {
        Bug bug = tracker.find(id);
        model.addAttribute("bug", bug);
        comments.ifAvailable(module -> model.addAttribute("comments", module.findBySubjectOrderById(bug)));
        return "bug";
    }

    @GetMapping("/mine")
    String mine(@ModelAttribute(name = "me", binding = false) User me, Model model) {
        model.addAttribute("assigned", bugs.findByEngineerAndStatusOrderByCreatedDesc(me, Bug.Status.OPEN));
        model.addAttribute("reported", bugs.findByReporterOrderByCreatedDesc(me));
        return "mine";
    }
}
