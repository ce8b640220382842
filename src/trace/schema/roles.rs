//! The part that each column plays. It starts as what the user says, and each rule adds to it.

use super::Request;
use super::columns::{Column, Columns, first_named};
use super::profile::Class;
use crate::trace::text::name;
use crate::trace::{Kind, ReadOptions};
use crate::{Result, Setting};

pub(super) struct Roles<'a> {
    pub columns: &'a Columns,
    pub given_kind: Option<Kind>,
    pub given_size: Option<&'a Column>,
    pub keys: Vec<&'a Column>,
    /// The times, or the intervals.
    pub time: Option<&'a Column>,
    /// The columns that may hold values: those that the user names, or else those that are left
    /// once the time is known.
    pub values: Vec<&'a Column>,
    /// The columns that the user does not name. No rule changes this list.
    pub free: Vec<&'a Column>,
    /// The free columns of numbers that no rule has set aside.
    pub numeric: Vec<&'a Column>,
}

impl<'a> Roles<'a> {
    /// The roles that the user gives, before any guess.
    pub fn as_given(
        columns: &'a Columns,
        options: &ReadOptions,
        request: &Request,
    ) -> Result<Self> {
        let keys = find_each(columns, request.keys, Setting::By)?;
        let asked = request.columns.iter().chain(&options.column);
        let mut values = find_each(columns, asked, Setting::Column)?;
        let time = find_each(columns, &options.time, Setting::Time)?.pop();
        let size = find_each(columns, &options.size, Setting::Size)?.pop();
        if matches!(options.kind, Some(Kind::Events | Kind::Intervals)) {
            // A column that is named both ways holds no sizes.
            values.retain(|&column| Some(column) != time);
        }

        let mut free = Vec::new();
        for column in &columns.all {
            let is_given = keys.contains(&column)
                || values.contains(&column)
                || time == Some(column)
                || size == Some(column);
            if !is_given && !columns.is_only_a_key(column) {
                free.push(column);
            }
        }
        Ok(Self {
            columns,
            given_kind: options.kind,
            given_size: size,
            keys,
            time,
            values,
            numeric: of_class(&free, Class::Number),
            free,
        })
    }

    /// The free columns of a class.
    pub fn free_of(&self, class: Class) -> Vec<&'a Column> {
        of_class(&self.free, class)
    }

    /// The free column of a class that is named as a time, or else the first of that class.
    pub fn likeliest_time_of(&self, class: Class) -> Option<&'a Column> {
        let columns = self.free_of(class);
        first_named(&columns, name::is_time).or(columns.first().copied())
    }

    /// Whether the user says that each row is a packet, outright or by naming their sizes.
    pub fn are_packets_given(&self) -> bool {
        match self.given_kind {
            Some(kind) => kind == Kind::Events,
            None => self.given_size.is_some(),
        }
    }

    /// What the rows are, once all roles are known. Times beside values leave it open.
    pub fn kind(&self) -> Option<Kind> {
        if self.given_kind.is_some() {
            self.given_kind
        } else if self.time.is_none() {
            Some(Kind::Series)
        } else if self.values.is_empty() || self.are_packets_given() {
            Some(Kind::Events)
        } else {
            None
        }
    }
}

fn find_each<'a, 'w>(
    columns: &'a Columns,
    wanted: impl IntoIterator<Item = &'w String>,
    setting: Setting,
) -> Result<Vec<&'a Column>> {
    let wanted = wanted.into_iter();
    wanted.map(|name| columns.find(name, setting)).collect()
}

fn of_class<'a>(columns: &[&'a Column], class: Class) -> Vec<&'a Column> {
    let columns = columns.iter().copied();
    columns.filter(|column| column.is(class)).collect()
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{columns, labels, roles};
    use super::*;

    #[test]
    fn a_column_that_the_user_names_is_not_free() {
        let columns = columns(&[("a", "1"), ("b", "2"), ("c", "3"), ("d", "text")]);
        let options = ReadOptions {
            kind: Some(Kind::Events),
            time: Some("a".into()),
            column: Some("a".into()),
            size: Some("b".into()),
            ..ReadOptions::default()
        };
        let roles = Roles::as_given(&columns, &options, &Request::default()).unwrap();
        assert_eq!(labels(&roles.free), ["c", "d"]);
        assert_eq!(labels(&roles.numeric), ["c"]);
        assert!(roles.values.is_empty());
    }

    #[test]
    fn only_times_beside_values_leave_the_kind_open() {
        let columns = columns(&[("a", "1"), ("b", "2")]);
        let mut roles = roles(&columns, None);
        assert_eq!(roles.kind(), Some(Kind::Series));
        roles.time = Some(&columns.all[0]);
        assert_eq!(roles.kind(), Some(Kind::Events));
        roles.values.push(&columns.all[1]);
        assert_eq!(roles.kind(), None);
        roles.given_size = Some(&columns.all[1]);
        assert_eq!(roles.kind(), Some(Kind::Events));
    }
}
