DROP TABLE history, attributions, template_members, template_versions, templates,
    arrivals, sources, recipes, sensors, arrays;
DROP FUNCTION refuse_update;
DROP SEQUENCE revisions;
